// The kernels that have no other implementation, and so are built as JavaScript too. They must not need SIMD.
export {
  findKeyOffsets,
  findPairs,
  gatherKeys,
  gatherNumbers,
  longestKey,
  readColumn,
  widenNumbers,
} from './blocks';
export { clear, move } from './copy';
export { unpack } from './hybrid';
export { findKey, findKeys, rehash, touchRows } from './key-table';
export { orderByBucket, placeKeys } from './placement';
export { unsnappedTo, unsnappy } from './snappy';
