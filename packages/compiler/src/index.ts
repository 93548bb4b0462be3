// The driver's half.
export { compileFold, type FoldRule } from './fold/compile-fold.js';
export { compileLoops, type Compilation } from './loops/compile-loops.js';
export type { Consumer, LoopStep } from './loops/loop-writer.js';
export type {
  CellRequest,
  CompiledCode,
  CompiledLoop,
  FoldPlan,
  LoopOutput,
  PairForm,
  TableRequest,
} from './runtime/compiled.js';
export { scannedInputOf, type BatchInput } from './sources/index.js';
export type { StoredSide } from './sources/table.js';
export { neverAddedBy } from './summary/added-fields.js';
export { conditionsOf } from './summary/conditions.js';
export { Needs } from './summary/facts/needs.js';
export { anyOf, elementOf, listOf, memberOf, tupleOf, type RowPaths } from './summary/row-paths.js';
export { FunctionSummary } from './summary/summary.js';
export { Closure } from './syntax/closure.js';
export { subfieldsOf } from './sources/columns.js';
export { keyColumnOf } from './loops/key-column.js';
