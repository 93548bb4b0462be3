// What the kernels export. assembly/ describes each. They take and give numbers, and a truth is 0 or 1.
type Kernel = (...args: number[]) => number;

/** Those of assembly/portable.ts. */
export type PortableKernels = Record<
  | 'clear'
  | 'findKey'
  | 'findKeyOffsets'
  | 'findKeys'
  | 'findPairs'
  | 'gatherKeys'
  | 'gatherNumbers'
  | 'longestKey'
  | 'move'
  | 'orderByBucket'
  | 'placeKeys'
  | 'readColumn'
  | 'rehash'
  | 'touchRows'
  | 'unpack'
  | 'unsnappedTo'
  | 'unsnappy'
  | 'widenNumbers',
  Kernel
>;

/** Those that only WebAssembly has. The plain readers and the codec do their work without it. */
export type SimdKernels = Record<
  | 'checkRows'
  | 'count'
  | 'date'
  | 'encodeRows'
  | 'find'
  | 'findCells'
  | 'findEnds'
  | 'findRows'
  | 'isAscii'
  | 'isAsciiBlock'
  | 'needsNoEscape'
  | 'nullCells'
  | 'number'
  | 'readCells'
  | 'scanJson'
  | 'scanJsonValue'
  | 'split'
  | 'startJson'
  | 'trimCells'
  | 'trimEnd'
  | 'trimStart'
  | 'unquoteCells'
  | 'writePairs',
  Kernel
>;
