export { Shipper, type CaptureOptions, type Pack, type ShipperOptions } from './shipper.js';
export { withEnv } from './with-env.js';
export type { Code, DataNode, FunctionNode, Graph, GraphNode, Slot } from './graph.js';
export { graphOf, type Capture } from './capture/capture.js';
export { shapeOf as shapeOfSource } from './source/shape.js';
export { parse } from './source/syntax.js';
export { inProgramsRealm } from './runtime/sandbox.js';
