// What the driver and the workers agree on: a stage's program, a task's report, and the rules that both apply.
export { Coordinator, type Question, type Questions } from './coordination/coordinator.js';
export type * from './coordination/keeping.js';
export { decodeMessage, encodeMessage } from './coordination/messages.js';
export { addBlock, Digest } from './digest.js';
export * from './environment.js';
export * from './program.js';
export type * from './progress.js';
export * from './report.js';
export { type Merger, checkUpdate, merge } from './rules/accumulators.js';
export * from './rules/faults.js';
export { least } from './rules/least.js';
export { PerWorkerValues, type Recipe } from './rules/per-worker.js';
export * from './rules/rejects.js';
export { LONGEST_SHORT_LIST, topListTypes } from './rules/top-lists.js';
export { HyperLogLog } from './statistics/hyper-log-log.js';
export * from './statistics/moments.js';
export { DRIVER, Random } from './statistics/random.js';
export { replaceTickets, ticketsIn } from './tickets.js';
