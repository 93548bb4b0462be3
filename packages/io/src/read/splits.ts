import type { Services } from '../fs/storage.js';

/** Part of a file. The format decides which records lie within it. */
export interface FileRange {
  readonly path: string;
  /** Of the whole file, when it was listed. */
  readonly size: number;
  readonly start: number;
  readonly end: number;
  /** What the planner learnt about the file, in the format's own terms. */
  readonly layout?: unknown;
}

/** One partition of a file source, as plain data. */
export interface Split {
  readonly ranges: readonly FileRange[];
  readonly services: Services;
}

const MIN_SPLIT_SIZE = 64 * 1024;
const MAX_SPLIT_SIZE = 16 * 1024 * 1024;
/** As in Hadoop, a file's last split may be this much larger than the others. */
const SLOP = 1.1;

export function splitSizeFor(total: number, parallelism: number, minPartitions?: number): number {
  const size =
    minPartitions === undefined
      ? Math.max(MIN_SPLIT_SIZE, Math.ceil(total / parallelism))
      : Math.max(1, Math.floor(total / minPartitions));
  return Math.min(size, MAX_SPLIT_SIZE);
}

/** The offsets, other than 0, at which a file's splits start. */
export function cutsOf(size: number, splitSize: number): number[] {
  const cuts: number[] = [];
  for (let at = 0; (size - at) / splitSize > SLOP;) cuts.push((at += splitSize));
  return cuts;
}
