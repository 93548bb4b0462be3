// Blocks in memory while it lasts, and then in files. `BlockWorker` has an entry of its own, since it loads the engine.
export { Arena } from './arena.js';
export { BlockStore } from './block-store.js';
export type { BlockInput } from './block-worker.js';
export { errorOf, failureOf, type Failure } from './failure.js';
export { OutputReader, OutputWriter, type Output } from './output.js';
export { Askers, OpenQuestions } from './questions.js';
