// Only the driver has standard input. It keeps the bytes, reads them as it would a file, and holds the records.
import { TsrddError, type FileSystem, type Reject } from '@tsrdd/api';
import type { FileSource, Shipped } from '@tsrdd/api/internal';
import { planRead, STANDARD_INPUT, type Split } from '@tsrdd/io';
import { openSplit, type Place } from '@tsrdd/io/worker';
import { rejectOf, type Site } from '@tsrdd/stage';
import { setImmediate } from 'node:timers/promises';
import type { Engine } from '../engine/engine.js';
import { ByteLog, indexAt } from '../held/byte-log.js';
import { HeldRecords } from '../held/held-records.js';

/** Standard input has no name to say how it is compressed. */
const EXTENSIONS = {
  '.gz': /^1f8b08/,
  '.zst': /^28b52ffd/,
  '.bz2': /^425a683.(314159265359|177245385090)/,
  '.xz': /^fd377a585a00/,
  '.zip': /^504b0304/,
};

const inputs = new WeakMap<Engine, Promise<ByteLog>>();
let isTaken = false;

async function drain(engine: Engine): Promise<ByteLog> {
  if (isTaken || process.stdin.readableDidRead) {
    const message =
      "standard input ('-') has been read already, by another context or by the program itself.";
    throw new TsrddError('INVALID_ARGUMENT', message);
  }
  isTaken = true;
  const log = new ByteLog(engine);
  const stopListening = engine.monitor.on('stop', () => process.stdin.destroy());
  try {
    for await (const chunk of process.stdin as AsyncIterable<Buffer | string>) log.append(Buffer.from(chunk));
    return log;
  } catch (cause) {
    if (cause instanceof TsrddError) throw cause;
    throw new TsrddError('IO_ERROR', `standard input could not be read: ${(cause as Error).message}`, {
      cause,
    });
  } finally {
    stopListening();
  }
}

function* bytesOf(log: ByteLog, start: number, end: number): Generator<Uint8Array> {
  for (let i = indexAt(log.starts, start); log.starts[i] < end; i++)
    yield log.chunk(i).subarray(Math.max(0, start - log.starts[i]), end - log.starts[i]);
}

/** `source`, with a file in place of `-`. */
async function withStandardInput(engine: Engine, source: FileSource): Promise<FileSource> {
  if (!inputs.has(engine)) inputs.set(engine, drain(engine));
  const log = await inputs.get(engine)!;
  const head = Buffer.concat([...bytesOf(log, 0, 10)]).toString('hex');
  const path = STANDARD_INPUT + (Object.entries(EXTENSIONS).find(([, mark]) => mark.test(head))?.[0] ?? '');
  const store: Pick<FileSystem, 'stat' | 'list' | 'read'> = {
    stat: async (asked) => (asked === path ? { path, size: log.size, isDirectory: false } : undefined),
    list: async () => [],
    read: (_path, start, end) => bytesOf(log, start, end),
  };
  return {
    ...source,
    paths: source.paths.map((each) => (each === '-' ? path : each)),
    fileSystems: {
      ...source.fileSystems,
      [new URL(path).protocol.slice(0, -1)]: store as unknown as Shipped,
    },
  };
}

/** The rows of one split that cannot be read. */
class PipedRejects {
  readonly #engine: Engine;
  readonly #site: Site;
  readonly #waiting: [error: Reject['error'], text: string, place: Place][] = [];
  readonly #blocks: [records: number, chunk: number][] = [];

  constructor(engine: Engine, site: Site) {
    this.#engine = engine;
    this.#site = site;
  }

  readonly add = (error: Reject['error'], text: string, place: Place): void =>
    void this.#waiting.push([error, text, place]);

  async keep(): Promise<void> {
    const { origin } = this.#site;
    for (const [error, text, { file, offset, after }] of this.#waiting.splice(0)) {
      const reject = rejectOf(origin, error, text, await file.sourceAt(offset, after));
      this.#blocks.push([1, this.#engine.rejects.keep(this.#engine.encode(reject))]);
    }
  }

  async finish(rejects: number, partition: number, records: number): Promise<void> {
    await this.keep();
    const blocks = this.#blocks;
    this.#engine.rejects.add({
      rejects,
      step: this.#site.step!,
      partition,
      got: records + blocks.length,
      blocks,
    });
  }
}

export interface Piped {
  readonly source: FileSource;
  readonly splits: readonly Split[];
  readonly records: HeldRecords;
  /** The number of each partition's first record, and then of all records. */
  readonly edges: readonly number[];
}

/** The records of a live source that names `-`, in the partitions that a file of those bytes would have. */
export async function readPiped(engine: Engine, given: FileSource, site: Site): Promise<Piped> {
  const { settings, monitor } = engine;
  const warn = (message: string): void => monitor.warnOnce(message);
  const source = await withStandardInput(engine, given);
  const splits = await planRead(source, { settings, warn });
  const records = new HeldRecords(engine);
  const edges = [0];
  try {
    for (const [partition, split] of splits.entries()) {
      const rejects = source.rejects === undefined ? undefined : new PipedRejects(engine, site);
      const context = { limits: settings, warn, reject: rejects?.add };
      for await (const batch of (await openSplit(source, split, context)).batches()) {
        for (const record of batch as unknown[]) records.add(record);
        await rejects?.keep();
        await setImmediate();
      }
      await rejects?.finish(source.rejects!, partition, records.count - edges.at(-1)!);
      edges.push(records.count);
    }
    records.finish();
    return { source, splits, records, edges };
  } catch (error) {
    records.discard();
    throw error;
  }
}
