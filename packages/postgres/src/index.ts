// The driver's side.
export { planRanges, type Ranges } from './read/ranges.js';
export { Snapshot, type Scan } from './read/snapshot.js';
export { serverAt, type Server } from './server/client.js';
export { Load } from './write/load.js';
export type { StagedPart, Staging } from './write/staging.js';
