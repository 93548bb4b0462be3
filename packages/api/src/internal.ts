// Shared between tsrdd's own packages. Not a public API: it may change in any release.
export { BoundedCache } from './bounded-cache.js';
export { describe } from './describe.js';
export { elementsOf, keysEqual } from './keys/equality.js';
export { hashKey } from './keys/hash.js';
export { KeyMap } from './keys/key-map.js';
export { Rank, rankOf } from './keys/order.js';
export { DRIVER_ONLY, HANDLE, INSPECT, type Handle } from './markers.js';
export { cancelJobs, contextFor } from './context.js';
export { codecOfClass, codecOfPath, CODECS, type CodecName } from './files/codecs.js';
export type * from './files/sinks.js';
export type * from './files/sources.js';
export type { WritableName } from './files/write-options.js';
export { rangeIndex } from './partitioner.js';
export type * from './plan/actions.js';
export type * from './plan/driver.js';
export type * from './plan/operations.js';
