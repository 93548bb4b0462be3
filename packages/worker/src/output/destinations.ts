import { BLOCK_SIZE, BlockWriter, encodeValue, Layout, unlimited, type PairFilter } from '@tsrdd/records';
import { resultTooLarge, type Destination } from '@tsrdd/stage';
import { drain } from '../flow/drain.js';
import { wait, type Stream, type Work } from '../flow/flow.js';
import { Folding } from '../fold/folding.js';
import { foldOf } from '../fold/functions.js';
import type { Scope } from '../task/scope.js';
import { ShuffleWriter } from './shuffle-writer.js';
import { StateWriter } from './state-writer.js';

type To<Kind> = Extract<Destination, { kind: Kind }>;

/** Sends a task's records where they belong. Returns the blocks that go back to the driver. */
export function* deliver(
  stream: Stream,
  destination: Destination,
  scope: Scope,
  filters?: readonly PairFilter[],
): Work<Uint8Array[]> {
  try {
    let blocks: Uint8Array[] = [];
    if (destination.kind === 'result') blocks = yield* toResult(stream, destination, scope);
    else if (destination.kind === 'cache') blocks = yield* toCache(stream, destination, scope);
    else if (destination.kind === 'files') blocks = yield* toFiles(stream, destination, scope);
    else yield* toShuffle(stream, destination, scope, filters);
    scope.complete();
    const stores = destination.kind === 'cache' || destination.kind === 'shuffle';
    return stores ? [scope.task.digest.encode(), ...blocks] : blocks;
  } catch (error) {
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
  const writer = new BlockWriter(codec, { layout: pairs ? Layout.keyed : Layout.plain, emit });
  const add = (record: unknown): boolean => {
    writer.add(record);
    return writer.written === limit;
  };
  yield* drain(stream, pairs ? writer : { add }, scope);
  writer.flush();
  counters.recordsWritten = writer.written;
  return blocks;
}

function* toFiles(stream: Stream, { sink, place }: To<'files'>, scope: Scope): Work<Uint8Array[]> {
  const { writePart } = yield* wait(import('./write-part.js'));
  return [encodeValue(yield* writePart(stream, sink, place, scope), unlimited(scope.task.codec.classes))];
}

function* toCache(
  stream: Stream,
  { keyed, pageSize, refusesHidden }: To<'cache'>,
  scope: Scope,
): Work<Uint8Array[]> {
  const { codec, counters, digest } = scope.task;
  const firstPage: Uint8Array[] = [];
  let page = 0;
  let pageBytes = 0;
  const emit = (block: Uint8Array): void => {
    if (pageSize !== undefined && pageBytes > 0 && pageBytes + block.length > pageSize)
      [page, pageBytes] = [page + 1, 0];
    if (pageSize !== undefined && page === 0) {
      firstPage.push(new Uint8Array(block));
      digest.add(page, block);
    } else {
      scope.task.store(page, block);
    }
    pageBytes += block.length;
    counters.bytesWritten += block.length;
  };
  const blockSize = Math.min(BLOCK_SIZE, (pageSize ?? Infinity) / 2);
  const writer = new BlockWriter(refusesHidden ? { ...codec, refusesHidden } : codec, {
    layout: keyed ? Layout.keyed : Layout.plain,
    emit,
    blockSize,
  });
  yield* drain(stream, keyed ? writer : { add: (record) => writer.add(record) }, scope);
  writer.flush();
  counters.recordsWritten = writer.written;
  return pageSize === undefined ? [] : [encodeValue(page + 1, codec), ...firstPage];
}

function* toShuffle(
  stream: Stream,
  { route, buckets, combiner, copies, fold, stateTypes }: To<'shuffle'>,
  scope: Scope,
  filters: readonly PairFilter[] | undefined,
): Work {
  const writer = new ShuffleWriter(route, buckets, scope, filters);
  if (combiner !== undefined) {
    const folding = yield* Folding.of(scope, stream, foldOf(combiner, false, fold, scope), copies);
    yield* new StateWriter(scope.task, writer, stateTypes).write(folding);
  } else
    yield* drain(
      stream,
      route.kind === 'roundRobin' ? { add: (record) => writer.addRecord(record) } : writer,
      scope,
    );
  writer.finish();
}
