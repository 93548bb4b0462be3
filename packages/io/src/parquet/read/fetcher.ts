import { copyBytes } from '@tsrdd/records';
import { mapConcurrently } from '../../concurrently.js';
import type { InputFile } from '../../read/input-file.js';

/** Decoding is synchronous. It yields a promise only to wait for a remote store, or for a large page. */
export type Decoding<T = void> = Generator<Promise<unknown>, T, unknown>;

export interface ByteRange {
  readonly start: number;
  readonly end: number;
}

export function* wait<T>(promise: Promise<T>): Decoding<T> {
  return (yield promise) as T;
}

/** Joins ranges that touch, so that neighbouring chunks take one request. */
function joined(ranges: readonly ByteRange[]): ByteRange[] {
  const runs: { start: number; end: number }[] = [];
  for (const { start, end } of ranges.toSorted((a, b) => a.start - b.start)) {
    const last = runs.at(-1);
    if (last !== undefined && start <= last.end) last.end = Math.max(last.end, end);
    else runs.push({ start, end });
  }
  return runs;
}

/** Gets ranges of a file for the columns that are being read side by side. */
export class Fetcher {
  readonly file: InputFile;
  /** What one column asks for at a time, unless a page is larger. */
  readonly window: number;
  /** The size from which a page is better not held whole. */
  readonly largestPage: number;
  #ahead: (ByteRange & { bytes: Buffer })[] = [];

  constructor(file: InputFile, window: number, largestPage: number) {
    this.file = file;
    this.window = window;
    this.largestPage = largestPage;
  }

  /** Fetches from a remote store, at the same time, the first window of each of `ranges`. Forgets earlier ones. */
  *prefetch(ranges: readonly ByteRange[]): Decoding {
    if (this.file.isLocal) return;
    this.#ahead = [];
    const firsts = ranges.map(({ start, end }) => ({ start, end: Math.min(end, start + this.window) }));
    this.#ahead = yield* wait(
      mapConcurrently(joined(firsts), async (run) => ({
        ...run,
        bytes: await this.file.slice(run.start, run.end),
      })),
    );
  }

  /** Fills `target` with the bytes from `start`. */
  *read(start: number, target: Buffer): Decoding {
    if (this.file.isLocal) return this.file.fillSync(target, start);
    const end = start + target.length;
    const known = this.#ahead.find((run) => run.start <= start && start < run.end);
    const part = known?.bytes.subarray(start - known.start, end - known.start) ?? Buffer.alloc(0);
    copyBytes(part, target);
    if (part.length < target.length)
      copyBytes(yield* wait(this.file.slice(start + part.length, end)), target, part.length);
  }
}
