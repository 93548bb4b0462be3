// With `resume`, the driver keeps a copy of the blocks that a task writes to a shuffle or a cache. A task whose records go
// elsewhere first stores them as a table, and then delivers them from that, as one that is reused does.
import { TsrddError } from '@tsrdd/api';
import type { Destination, Keeping, Rejections, Update } from '@tsrdd/stage';
import { drain } from '../flow/drain.js';
import { wait, type Stream, type Work } from '../flow/flow.js';
import { deliver } from '../output/destinations.js';
import { TableWriter } from '../output/table-writer.js';
import { TypeSampler } from '../output/type-sampler.js';
import { Scope } from '../task/scope.js';
import type { TaskContext } from '../task/task-context.js';
import { COUNTS, framesIn, ORDER, type Counts } from './frames.js';
import { Recording } from './recording.js';
import { replay, type Pieces } from './replay.js';

/** One task's entry. */
export class KeptRecords {
  readonly #task: TaskContext;
  readonly #keeping: Keeping;
  /** As they stood when the last block was kept. */
  #effects = { updates: 0, warnings: [] as string[] };

  constructor(task: TaskContext, keeping: Keeping) {
    this.#task = task;
    this.#keeping = keeping;
  }

  /** As `deliver` does, for the records of `computed`, or with none, for those of the entry. */
  *deliver(computed: Stream | undefined, destination: Destination, scope: Scope): Work<Uint8Array[]> {
    if (computed === undefined) return yield* this.#restore(destination, scope);
    const task = this.#task;
    const { name, isKeyed, isPlaced } = this.#keeping;
    const recording = new Recording(task, name, !isPlaced);
    try {
      if (!isPlaced) {
        yield* this.#store(computed, destination, recording, scope.partition);
        return yield* deliver(replay(recording.pieces(), task, isKeyed), destination, scope);
      }
      task.outputCopy = recording;
      const blocks = yield* deliver(computed, destination, scope);
      const { recordsWritten, storedTypes } = task.counters;
      yield* this.#end(recording, { recordsWritten, storedTypes });
      return blocks;
    } finally {
      recording.free();
    }
  }

  /** Ends the entry. `updates` are those of each of `task.updates`. Resolves as `Keeper.close` does. */
  async close(
    updates: readonly Update[][],
    rejections: Rejections[],
    warnings: readonly string[],
  ): Promise<string | undefined> {
    const { line, counters } = this.#task;
    if (this.#keeping.restores) return undefined;
    return line.ask('closeEntry', this.#keeping.name, {
      updates: updates.slice(0, this.#effects.updates).flat(),
      rejections,
      warnings: [...this.#effects.warnings, ...warnings],
      keyTypes: counters.keyTypes,
    });
  }

  *#store(stream: Stream, { kind, site }: Destination, recording: Recording, partition: number): Work {
    const task = this.#task;
    const scope = new Scope(task, { origin: site.origin }, partition);
    try {
      const writer = new TableWriter(task, {
        isKeyed: this.#keeping.isKeyed,
        // A saver takes records as they are, so it must not get copies that lack anything.
        codec: { ...task.codec, refusesHidden: kind === 'files' || kind === 'postgres' },
        emit: (bucket, block) => recording.addBlock(bucket, block),
        output: { sampler: new TypeSampler(), hashesValues: false },
      });
      yield* drain(stream, writer.sink, scope);
      writer.close();
      yield* this.#end(recording);
    } catch (error) {
      throw scope.fail(error);
    }
  }

  *#end(recording: Recording, counts?: Counts): Work {
    const { updates, warnings } = this.#task;
    this.#effects = { updates: updates.length, warnings: [...warnings] };
    yield* recording.end(counts);
  }

  *#restore(destination: Destination, scope: Scope): Work<Uint8Array[]> {
    const task = this.#task;
    const { isKeyed, isPlaced } = this.#keeping;
    if (isPlaced) return yield* this.#storeAsKept();
    if (destination.kind !== 'shuffle')
      return yield* deliver(replay(this.#fetch(), task, isKeyed), destination, scope);
    // What is kept has been folded already.
    const states = replay(this.#fetch(), task, isKeyed, destination.stateTypes);
    return yield* deliver(states, { ...destination, combiner: undefined }, scope);
  }

  *#storeAsKept(): Work<Uint8Array[]> {
    const task = this.#task;
    for (const piece of this.#fetch()) {
      if (!(piece instanceof Uint8Array)) yield piece;
      for (const [tag, bytes] of piece instanceof Uint8Array ? framesIn(piece) : []) {
        if (tag === COUNTS) Object.assign(task.counters, JSON.parse(Buffer.from(bytes).toString()) as Counts);
        else if (tag !== ORDER) task.store(tag, bytes);
      }
    }
    return [task.digest.encode()];
  }

  /** The driver reads each piece while the task takes the one before. */
  *#fetch(): Pieces {
    const { line } = this.#task;
    const { name, pieces } = this.#keeping;
    const ask = (index: number): Promise<Uint8Array | undefined> | undefined =>
      index < pieces && line.reachesDriver
        ? line.ask('readEntry', name, index).catch(() => undefined)
        : undefined;
    for (let index = 0, next = ask(0); index < pieces;) {
      const piece = yield* wait(next);
      if (piece === undefined)
        throw (this.#task.fault = new TsrddError('BLOCK_LOST', 'Its kept records cannot be read.'));
      next = ask(++index);
      yield piece;
    }
  }
}
