// All that runs compiled code. It is loaded only for a stage that has some, and only where the kernels have SIMD.
export { builtInsAreIntact } from '@tsrdd/compiler/runtime';
export { compiledStream } from './compiled-stream.js';
export { instantiate } from './runtime.js';
