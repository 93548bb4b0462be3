// `fileSize`: a task's part in finding how large its records will be, and in sending each to the file that it belongs in.
import type { Limits } from '@tsrdd/api';
import type { FileSink } from '@tsrdd/api/internal';
import type { Store } from '../fs/store.js';
import type { Assignments, Measurements, Stretch } from '../write/file-plan.js';
import type { Sorter } from '../write/folders.js';
import type { PartWriter } from '../write/record-writer.js';
import { fileOpener } from './open-part.js';
import { sorterFor } from './partition-by.js';

/** Records are measured in blocks of about a file's worth of raw bytes, but no fewer than this. */
const SMALLEST_BLOCK = 32 * 1024;
/** Of each block, so many raw bytes are really encoded and compressed. The rest is taken to shrink as they do. */
const SAMPLE = 2 * 1024 * 1024;
const DEEPEST = 8;

const NOWHERE = {
  create: async () => ({ write() {}, close() {} }),
  delete: async () => {},
} as unknown as Store;

/** Roughly in proportion to what any format makes of a value. */
function rawSizeOf(value: unknown, depth = 0): number {
  if (typeof value === 'string') return value.length + 4;
  if (typeof value !== 'object' || value === null || depth === DEEPEST) return 8;
  if (ArrayBuffer.isView(value)) return value.byteLength + 4;
  let size = 8;
  if (Array.isArray(value) || value instanceof Map)
    for (const item of value) size += rawSizeOf(item, depth + 1);
  else
    for (const name in value)
      size += name.length + rawSizeOf((value as Record<string, unknown>)[name], depth + 1);
  return size;
}

function sorterOf(sink: FileSink, limits: Limits): Sorter['sort'] {
  if (sink.partitionBy === undefined) return (record) => ['', record];
  const sorter = sorterFor(sink, sink.partitionBy, { limits });
  return (record) => sorter.sort(record);
}

async function sizeOf(writer: PartWriter): Promise<number> {
  return (await writer.close()).files.reduce((sum, { size }) => sum + size, 0);
}

/** Some consecutive records of a partition, of any folders. */
class Block {
  rawBytes = 0;
  readonly sample: PartWriter;
  /** A file of the first record alone shows what a file costs whatever it holds: a header, or a footer. */
  readonly first: PartWriter;
  readonly #folders = new Map<string, { records: number; rawBytes: number }>();
  #firstBytes = 0;
  #sampledBytes = 0;

  constructor(sample: PartWriter, first: PartWriter) {
    this.sample = sample;
    this.first = first;
  }

  /** Returns true when the sample must be flushed. */
  add(folder: string, record: unknown): boolean {
    const size = rawSizeOf(record);
    let own = this.#folders.get(folder);
    if (own === undefined) this.#folders.set(folder, (own = { records: 0, rawBytes: 0 }));
    own.records++;
    own.rawBytes += size;
    this.rawBytes += size;
    if (this.#sampledBytes >= SAMPLE) return false;
    if (this.#sampledBytes === 0) {
      this.first.add(record);
      this.#firstBytes = size;
    }
    this.#sampledBytes += size;
    return this.sample.add(record);
  }

  async close(): Promise<[folder: string, stretch: Stretch][]> {
    const [all, first] = [await sizeOf(this.sample), await sizeOf(this.first)];
    const later = this.#sampledBytes - this.#firstBytes;
    // Where the first record is most of the sample, the others tell too little.
    const ratio =
      later >= this.#firstBytes ? Math.max(1, all - first) / later : Math.min(1, all / this.#sampledBytes);
    return Array.from(this.#folders, ([folder, own]) => [folder, { ...own, bytes: own.rawBytes * ratio }]);
  }
}

export interface Measurer extends Omit<PartWriter, 'close'> {
  close(): Promise<Measurements>;
}

export async function openMeasurer(sink: FileSink, limits: Limits): Promise<Measurer> {
  const sort = sorterOf(sink, limits);
  const openFile = await fileOpener(NOWHERE, sink, { directory: '', staging: '', services: {} }, 0, {
    limits,
  });
  const openBlock = async (): Promise<Block> => new Block(await openFile(), await openFile());
  const blockSize = Math.max(SMALLEST_BLOCK, sink.fileSize!);
  const measurements = new Map<string, Stretch[]>();
  let block = await openBlock();
  const endBlock = async (): Promise<void> => {
    for (const [folder, stretch] of await block.close()) {
      if (!measurements.has(folder)) measurements.set(folder, []);
      measurements.get(folder)!.push(stretch);
    }
  };
  return {
    add: (record) => block.add(...sort(record)) || block.rawBytes >= blockSize,
    async flush() {
      if (block.rawBytes < blockSize) return block.sample.flush();
      await endBlock();
      block = await openBlock();
    },
    async close() {
      await endBlock();
      return measurements;
    },
    async abort() {
      await Promise.all([block.sample.abort(), block.first.abort()]);
    },
  };
}

/** Gives the task of each record of a partition, in their order. */
export function assignerFor(
  sink: FileSink,
  assignments: Assignments,
  limits: Limits,
): (record: unknown) => number {
  const sort = sorterOf(sink, limits);
  const cursors = new Map(Array.from(assignments, ([folder, runs]) => [folder, { runs, run: 0, taken: 0 }]));
  return (record) => {
    const cursor = cursors.get(sort(record)[0]);
    // A partition that was computed again may have other records. Any task can write those.
    if (cursor === undefined) return 0;
    if (cursor.taken++ === cursor.runs[cursor.run][1] && cursor.run + 1 < cursor.runs.length) {
      cursor.run++;
      cursor.taken = 1;
    }
    return cursor.runs[cursor.run][0];
  };
}
