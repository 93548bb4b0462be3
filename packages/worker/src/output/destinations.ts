import { BLOCK_SIZE, BlockWriter, encodeValue, BlockLayout, unlimited } from '@tsrdd/records';
import { resultTooLarge, type Destination } from '@tsrdd/stage';
import { drain } from '../flow/drain.js';
import { wait, type PairSink, type Stream, type Work } from '../flow/flow.js';
import { combinePartly } from '../fold/combine.js';
import { foldOf } from '../fold/functions.js';
import { Picking } from '../fold/picking.js';
import { culpritOf } from '../task/blame.js';
import type { Scope } from '../task/scope.js';
import type { JoinFilter } from './join-filter.js';
import { routerOf } from './routes.js';
import { StateWriter } from './state-writer.js';
import { TableWriter, type TableWriterOptions } from './table-writer.js';
import { toPostgres } from './to-postgres.js';
import { TypeSampler } from './type-sampler.js';

type To<Kind> = Extract<Destination, { kind: Kind }>;

/** Sends a task's records where they belong. Returns the blocks that go back to the driver. */
export function* deliver(
  stream: Stream,
  destination: Destination,
  scope: Scope,
  filter?: JoinFilter,
): Work<Uint8Array[]> {
  try {
    let blocks: Uint8Array[] = [];
    if (destination.kind === 'result') blocks = yield* toResult(stream, destination, scope);
    else if (destination.kind === 'cache' && destination.pageSize)
      blocks = yield* toPages(stream, destination.pageSize, scope);
    else if (destination.kind === 'cache') yield* toCache(stream, destination, scope);
    else if (destination.kind === 'files') blocks = yield* toFiles(stream, destination, scope);
    else if (destination.kind === 'postgres') blocks = yield* toPostgres(stream, destination, scope);
    else yield* toShuffle(stream, destination, scope, filter);
    scope.complete();
    const stores = destination.kind === 'cache' || destination.kind === 'shuffle';
    return stores ? [scope.task.digest.encode(), ...blocks] : blocks;
  } catch (error) {
    // With `fileSize` the records have been shuffled, so a position would lead to another one.
    const isInPlace = destination.kind === 'files' && destination.sink.fileSize === undefined;
    const culprit = isInPlace ? culpritOf(error) : undefined;
    if (culprit && !culprit.call) culprit.position ??= scope.task.counters.recordsWritten - 1;
    throw scope.fail(error);
  }
}

function* toResult(
  stream: Stream,
  { maxBytes, limit, pairs }: To<'result'>,
  scope: Scope,
): Work<Uint8Array[]> {
  const { codec, counters } = scope.task;
  const blocks: Uint8Array[] = [];
  const emit = (block: Uint8Array): void => {
    if ((counters.bytesWritten += block.length) > maxBytes) throw resultTooLarge(maxBytes);
    blocks.push(new Uint8Array(block));
  };
  const writer = new BlockWriter(codec, { layout: BlockLayout.plain, emit });
  const add = (record: unknown): boolean => {
    writer.add(record);
    return writer.written === limit;
  };
  yield* drain(stream, pairs ? { addPair: (key, value) => writer.add([key, value]) } : { add }, scope);
  writer.flush();
  counters.recordsWritten = writer.written;
  return blocks;
}

function* toFiles(stream: Stream, files: To<'files'>, scope: Scope): Work<Uint8Array[]> {
  const { writePart } = yield* wait(import('./write-part.js'));
  return [
    encodeValue(yield* writePart(stream, files, files.place, scope), unlimited(scope.task.codec.classes)),
  ];
}

/** Pages go to the driver, which reads only plain blocks. */
function* toPages(stream: Stream, pageSize: number, scope: Scope): Work<Uint8Array[]> {
  const { codec, counters, digest } = scope.task;
  const firstPage: Uint8Array[] = [];
  let page = 0;
  let pageBytes = 0;
  const emit = (block: Uint8Array): void => {
    if (pageBytes > 0 && pageBytes + block.length > pageSize) [page, pageBytes] = [page + 1, 0];
    pageBytes += block.length;
    if (page > 0) return scope.task.store(page, block);
    firstPage.push(new Uint8Array(block));
    digest.add(page, block);
    counters.bytesWritten += block.length;
  };
  const writer = new BlockWriter(codec, {
    layout: BlockLayout.plain,
    emit,
    blockSize: Math.min(BLOCK_SIZE, pageSize / 2),
  });
  yield* drain(stream, { add: (record) => writer.add(record) }, scope);
  writer.flush();
  counters.recordsWritten = writer.written;
  return [encodeValue(page + 1, codec), ...firstPage];
}

function toCache(stream: Stream, { keyed, refusesHidden, isRepeatable }: To<'cache'>, scope: Scope): Work {
  const codec = { ...scope.task.codec, refusesHidden };
  return toStore(scope, { isKeyed: keyed, codec }, isRepeatable, ({ sink }) => drain(stream, sink, scope));
}

function toShuffle(
  stream: Stream,
  { route, buckets, combiner, copies, fold, stateTypes, picksBy, isRepeatable }: To<'shuffle'>,
  scope: Scope,
  filter: JoinFilter | undefined,
): Work {
  const router = routerOf(route, buckets, scope);
  return toStore(
    scope,
    { isKeyed: route.kind !== 'roundRobin', router, filter },
    isRepeatable,
    function* (writer) {
      const { sink } = writer;
      if (combiner === undefined) return yield* drain(stream, sink, scope);
      const combined = yield* combinePartly(
        scope,
        stream,
        foldOf(combiner, false, fold, scope),
        copies,
        picksBy,
      );
      if (combined instanceof Picking) return yield* combined.writeTo(writer);
      return yield* new StateWriter(scope.task, router, sink as PairSink, stateTypes).write(combined);
    },
  );
}

function* toStore(
  { task }: Scope,
  options: Omit<TableWriterOptions, 'emit' | 'output'>,
  isRepeatable: boolean | undefined,
  write: (writer: TableWriter) => Work<unknown>,
): Work {
  const sampler = new TypeSampler();
  const emit = (bucket: number, block: Uint8Array): void => task.store(bucket, block);
  const writer = new TableWriter(task, {
    ...options,
    emit,
    output: { sampler, hashesValues: !isRepeatable },
  });
  yield* write(writer);
  writer.close();
  task.counters.recordsWritten += writer.written;
  task.counters.storedTypes = [...sampler.counts];
}
