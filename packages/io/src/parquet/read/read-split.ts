import type { Settings } from '@tsrdd/api';
import type { ParquetSource } from '@tsrdd/api/internal';
import type { InputFile } from '../../read/input-file.js';
import { withPlaces } from '../../read/places.js';
import { CHUNK_RECORDS, type Chunks } from '../../read/reader.js';
import type { Chunk } from '../../read/request.js';
import type { FileRange } from '../../read/splits.js';
import { loadDecompressor, type Decompressor } from '../format/decompression.js';
import { BatchReader } from './batch-reader.js';
import type { ColumnBatch } from './column-batch.js';
import { columnTypeOf, type ColumnType } from './column-types.js';
import { explain, unknownFeature } from './faults.js';
import { Fetcher, type ByteRange } from './fetcher.js';
import { mayPass, testsOf } from './row-filter.js';
import { rowGroupsOf, type RowGroupLayout, type SplitLayout } from './row-groups.js';
import { leavesOf, type Leaf } from './schema.js';
import { fieldsOf, namesFromPath } from './wanted-fields.js';

/** Chunks of rows, and between them the promises of `Decoding`. */
type Steps = Generator<Chunk | Promise<unknown>, void, unknown>;

/** A disk gains nothing from larger reads. */
const LOCAL_WINDOW = 256 * 1024;
const MIN_WINDOW = 64 * 1024;
/** Above what most writers make, so that their pages are always held whole. */
const SMALLEST_LARGE_PAGE = 4 * 1024 * 1024;
const MAX_WINDOW = 8 * 1024 * 1024;
/** The part of a worker's budget that may be fetched ahead. The columns copy as much again out of it. */
const AHEAD_SHARE = 1 / 8;

async function codecsOf(
  groups: readonly RowGroupLayout[],
  leaves: readonly Leaf[],
  file: InputFile,
): Promise<Map<string, Decompressor>> {
  const codecs = new Map<string, Decompressor>();
  for (const { chunks } of groups)
    for (const { column, path } of leaves) {
      const { codec } = chunks[column];
      const decompressor = codecs.get(codec) ?? (await loadDecompressor(codec));
      if (!decompressor) throw explain(unknownFeature(`the codec ${codec}`), file, `the column ${path}`);
      codecs.set(codec, decompressor);
    }
  return codecs;
}

/** Neighbouring row groups that are fetched together, with at most `allowance` bytes unless there is only one. */
function* loadsOf(
  groups: readonly RowGroupLayout[],
  leaves: readonly Leaf[],
  allowance: number,
): Generator<{ groups: RowGroupLayout[]; ranges: ByteRange[] }> {
  let load = { groups: [] as RowGroupLayout[], ranges: [] as ByteRange[], size: 0 };
  for (const group of groups) {
    const ranges = leaves.map(({ column }) => group.chunks[column]);
    const size = ranges.reduce((sum, { start, end }) => sum + end - start, 0);
    if (load.size > 0 && load.size + size > allowance) {
      yield load;
      load = { groups: [], ranges: [], size: 0 };
    }
    load.groups.push(group);
    load.ranges.push(...ranges);
    load.size += size;
  }
  yield load;
}

async function* awaited(steps: Steps): AsyncGenerator<Chunk> {
  try {
    let step = steps.next();
    while (!step.done) {
      if (step.value instanceof Promise) {
        step = await step.value.then(
          (value) => steps.next(value),
          (error: unknown) => steps.throw(error),
        );
      } else {
        yield step.value;
        step = steps.next();
      }
    }
  } finally {
    steps.return();
  }
}

/** Records are handed on in smaller chunks than batches, so that they die young. */
function* recordsOf(reader: BatchReader): Steps {
  let from = 0;
  do {
    const to = Math.min(reader.length, from + CHUNK_RECORDS);
    yield withPlaces(reader.records(from, to), reader.places(from, to));
    from = to;
  } while (from < reader.length);
}

/** `batchFor` gives what answers the request of the moment, if there is one. */
function* stepsOf(
  group: RowGroupLayout,
  reader: BatchReader,
  batchFor: () => ColumnBatch | undefined,
): Steps {
  const fits = (): boolean => batchFor()?.fits ?? true;
  for (let left = group.rows; left > 0;) {
    left -= yield* reader.read(left, fits);
    const batch = batchFor()?.load();
    if (batch === undefined) yield* recordsOf(reader);
    else yield withPlaces(batch, reader.places(0));
  }
  reader.checkEnd();
}

export async function readSplit(file: InputFile, range: FileRange, source: ParquetSource): Promise<Chunks> {
  const layout = range.layout as SplitLayout;
  const { wanted = { conditions: [] } } = file;
  const added = namesFromPath(range, source);
  const fields = fieldsOf(layout.schema, wanted, added);
  const leaves = fields.flatMap(([, node]) => leavesOf(node));
  const typeOf = (leaf: Leaf): ColumnType => columnTypeOf(leaf, source, file);
  const tests = testsOf(
    wanted,
    fields.filter(([name]) => !added.includes(name)),
    typeOf,
  );
  if (tests === undefined) return [];
  const groups = (await rowGroupsOf(file, layout, leaves)).filter((group) => mayPass(group, tests));
  const batches = file.request && (await import('./column-batch.js'));
  const codecs = await codecsOf(groups, leaves, file);
  const allowance = AHEAD_SHARE * ((file.limits as Partial<Settings>).memory ?? Infinity);
  const share = Math.max(MIN_WINDOW, Math.min(MAX_WINDOW, Math.floor(allowance / leaves.length)));

  const largestPage = Math.max(SMALLEST_LARGE_PAGE, allowance / leaves.length);
  const mayStream = groups.some(({ chunks }) =>
    leaves.some(({ column }) => chunks[column].rawSize > largestPage),
  );

  function* steps(): Steps {
    const fetcher = new Fetcher(
      file,
      file.isLocal ? Math.min(LOCAL_WINDOW, share) : share,
      mayStream ? largestPage : Infinity,
    );
    const rows = new BatchReader(fields, typeOf, tests!, fetcher, layout.deleted);
    let batch: ColumnBatch | undefined;
    const batchFor = (): ColumnBatch | undefined => {
      const request = file.request?.();
      if (request !== batch?.request) batch = request && new batches!.ColumnBatch(rows, request);
      return batch;
    };
    try {
      for (const load of loadsOf(groups, leaves, allowance)) {
        yield* fetcher.prefetch(load.ranges);
        for (const group of load.groups) {
          rows.open(group, codecs);
          yield* stepsOf(group, rows, batchFor);
        }
      }
    } finally {
      rows.close();
    }
  }
  return file.isLocal && !mayStream ? (steps() as Iterable<Chunk>) : awaited(steps());
}
