export { BlockKeys } from './block-keys.js';
export { orderByBucket, placeKeys, type BucketOrder } from './buckets.js';
export { byteColumn, numberColumn, positionColumn, valueColumn } from './columns.js';
export { anyKernels, fastKernels } from './instance.js';
export { KeyTable, type Keys } from './key-table.js';
export { isCrowding, Region, Regions } from './region.js';
export { MOST_PROGRAMS, RowEncoder, type Instruction } from './row-encoder.js';
