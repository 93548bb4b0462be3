import { TsrddError } from '@tsrdd/api';
import { RowList } from '@tsrdd/kernels';
import { Block, BlockLayout } from '@tsrdd/records';
import { asRecords, CHUNK_SIZE, type BatchFlow, type Flow, type Stream } from '../flow/flow.js';
import { inputOf, windowsOf } from '../table/input.js';
import { batchesOf } from '../table/table-batch.js';
import type { Scope } from '../task/scope.js';
import type { TaskContext } from '../task/task-context.js';

export function* range(
  { start, step }: { start: number; step: number },
  [from, to]: [number, number],
  scope: Scope,
): Flow {
  scope.task.watch?.sources.push(() => to - from);
  for (let next = from; next < to;) {
    const chunk: number[] = [];
    for (const end = Math.min(to, next + CHUNK_SIZE); next < end; next++) chunk.push(start + next * step);
    scope.task.counters.recordsRead += chunk.length;
    yield chunk;
  }
}

export function decodeAll(blocks: readonly Uint8Array[], scope: Scope): Flow {
  const { watch, codec } = scope.task;
  watch?.sources.push(() => blocks.reduce((sum, bytes) => sum + new Block(bytes, codec.classes).records, 0));
  return storedStream(blocks, false, scope).open();
}

/** A bucket of a shuffle or cache. */
export function storedStream(stored: Iterable<Uint8Array>, keyed: boolean, scope: Scope): Stream {
  const { task } = scope;
  let counted = 0;
  function* blocks(): Generator<Block> {
    let seen = 0;
    try {
      for (const bytes of stored) {
        const block = new Block(bytes, task.codec.classes);
        if (++seen > counted) {
          counted = seen;
          task.counters.recordsRead += block.records;
          task.counters.bytesRead += bytes.length;
        }
        yield block;
      }
    } catch (error) {
      throw (task.fault = scope.fail(error instanceof TsrddError ? error : unreadable(error)));
    }
  }
  function* batches(): BatchFlow {
    try {
      yield* scope.timed(contentsOf(blocks(), keyed, task));
    } catch (error) {
      throw scope.fail(error);
    }
  }
  return {
    mayWait: false,
    keyed: keyed ? { [Symbol.iterator]: blocks } : undefined,
    batches,
    open: () => asRecords(batches()),
  };
}

/** The blocks have one layout. Those that the driver wrote, or will read, are plain. */
function* contentsOf(blocks: Generator<Block>, keyed: boolean, task: TaskContext): BatchFlow {
  const first = blocks.next();
  if (first.done) return;
  const all = (function* (): Generator<Block> {
    yield first.value;
    yield* blocks;
  })();
  if (first.value.layout === BlockLayout.plain) {
    for (const block of all)
      for (let chunk = block.take(CHUNK_SIZE); chunk.length > 0; chunk = block.take(CHUNK_SIZE)) yield chunk;
    return;
  }
  const list = new RowList(task.regions);
  for (const table of windowsOf(inputOf(all, task), task))
    yield* batchesOf(task, keyed ? 'pair' : 'record', [{ table, rows: list.range(0, table.length) }]);
  list.free();
}

/** For an error from the backend's storage, which another attempt may not meet. */
export function unreadable(cause: unknown): TsrddError {
  return new TsrddError('IO_ERROR', `The backend could not supply a task's input: ${String(cause)}`, {
    cause,
  });
}
