// With `resume`, a task first stores its records as a table, which the driver keeps, and then delivers them from that.
// A task that is reused gets the table from the driver, and goes the same way from there.
import { TsrddError } from '@tsrdd/api';
import { Block } from '@tsrdd/records';
import type { Destination, Keeping, Rejections, Update } from '@tsrdd/stage';
import { drain } from '../flow/drain.js';
import {
  asRecords,
  wait,
  WILL_WAIT,
  type BatchFlow,
  type Pause,
  type Stream,
  type Work,
} from '../flow/flow.js';
import { storedStream } from '../narrow/sources.js';
import { inputOf, windowsOf } from '../table/input.js';
import { tableTakers } from '../table/table-taker.js';
import { Scope } from '../task/scope.js';
import type { TaskContext } from '../task/task-context.js';
import { TableWriter } from './table-writer.js';
import { TypeSampler } from './type-sampler.js';

const LARGEST_PIECE = 2 ** 20;
const LENGTH_SIZE = 4;

type Pieces = Generator<Uint8Array | Pause, void, void>;

/** One task's entry. */
export class KeptRecords {
  readonly #task: TaskContext;
  readonly #keeping: Keeping;
  /** In memory, or else where they are in the spill file. */
  readonly #pieces: (Uint8Array | readonly [position: number, length: number])[] = [];
  /** As they stood when the records had been computed. What the destination adds is not kept. */
  #effects = { updates: 0, warnings: [] as string[] };
  #sending: Promise<void> = Promise.resolve();

  constructor(task: TaskContext, keeping: Keeping) {
    this.#task = task;
    this.#keeping = keeping;
  }

  /** The records of `computed`, or with none, those of the entry. */
  *of(computed: Stream | undefined, destination: Destination, partition: number): Work<Stream> {
    const scope = new Scope(this.#task, { origin: destination.site.origin }, partition);
    try {
      if (computed !== undefined) yield* this.#store(computed, destination, scope);
    } catch (error) {
      throw scope.fail(error);
    }
    return this.#streamOf(() => (computed === undefined ? this.#fetch() : this.#send()), scope);
  }

  /** Ends the entry. `updates` are those of each of `task.updates`. Resolves as `Keeper.close` does. */
  async close(
    updates: readonly Update[][],
    rejections: Rejections[],
    warnings: readonly string[],
  ): Promise<string | undefined> {
    const { line, counters } = this.#task;
    if (this.#keeping.restores) return undefined;
    await this.#sending;
    return line.ask('closeEntry', this.#keeping.name, {
      updates: updates.slice(0, this.#effects.updates).flat(),
      rejections,
      warnings: [...this.#effects.warnings, ...warnings],
      keyTypes: counters.keyTypes,
    });
  }

  *#store(stream: Stream, destination: Destination, scope: Scope): Work {
    const task = this.#task;
    const claim = task.budget.claim();
    const most = Math.min(LARGEST_PIECE, task.budget.limit / 16);
    let piece = Buffer.alloc(0);
    let [size, held] = [0, 0];
    const endPiece = (): void => {
      if (size === 0) return;
      const bytes = piece.subarray(0, size);
      const fits = held + size <= task.budget.limit / 4 && claim.fits((held += size));
      this.#pieces.push(fits ? new Uint8Array(bytes) : [task.spillFile.append(bytes), size]);
      size = 0;
    };
    const emit = (_: number, block: Uint8Array): void => {
      const end = size + LENGTH_SIZE + block.length;
      if (end > piece.length) piece = Buffer.concat([piece.subarray(0, size)], 2 * end);
      piece.set(block, piece.writeUInt32LE(block.length, size));
      if ((size = end) >= most) endPiece();
    };
    // A saver takes records as they are, so it must not get copies that lack anything.
    const refusesHidden =
      destination.kind === 'cache'
        ? destination.refusesHidden
        : /^(?:files|postgres)$/.test(destination.kind);
    const writer = new TableWriter(task, {
      isKeyed: this.#keeping.isKeyed,
      codec: { ...task.codec, refusesHidden },
      emit,
      output: { sampler: new TypeSampler(), hashesValues: false },
    });
    yield* drain(stream, writer.sink, scope);
    writer.close();
    endPiece();
    this.#effects = { updates: task.updates.length, warnings: [...task.warnings] };
  }

  /** The driver writes each piece while the task delivers it. */
  *#send(): Pieces {
    const { line, spillFile } = this.#task;
    for (const held of this.#pieces) {
      const piece = held instanceof Uint8Array ? held : spillFile.read(...held);
      yield* wait(this.#sending);
      this.#sending = line.ask('addToEntry', this.#keeping.name, piece);
      this.#sending.catch(() => {});
      yield piece;
    }
  }

  *#fetch(): Pieces {
    const { line } = this.#task;
    for (let index = 0, isLast = false; !isLast; index++) {
      const piece = line.reachesDriver
        ? yield* wait(line.ask('readEntry', this.#keeping.name, index))
        : undefined;
      if (piece === undefined)
        throw (this.#task.fault = new TsrddError('BLOCK_LOST', 'Its kept records cannot be read.'));
      ({ isLast } = piece);
      yield piece.bytes;
    }
  }

  /** It can be read once. */
  #streamOf(pieces: () => Pieces, scope: Scope): Stream {
    const task = this.#task;
    const { isKeyed } = this.#keeping;
    function* batches(): BatchFlow {
      yield WILL_WAIT;
      const { recordsRead, bytesRead } = task.counters;
      for (const piece of pieces()) {
        if (piece instanceof Uint8Array)
          yield* storedStream(blocksIn(piece), isKeyed, scope).batches!(() => undefined);
        else yield piece;
      }
      Object.assign(task.counters, { recordsRead, bytesRead });
    }
    const stream = { mayWait: true, batches, open: () => asRecords(batches()) };
    return {
      ...stream,
      *drain(sink, owner) {
        const taker = tableTakers.get(sink);
        if (!(taker instanceof TableWriter)) return yield* drain(stream, sink, owner);
        for (const piece of pieces()) {
          if (!(piece instanceof Uint8Array)) {
            yield piece;
            continue;
          }
          const blocks = blocksIn(piece).map((bytes) => new Block(bytes, task.codec.classes));
          for (const table of windowsOf(inputOf(blocks, task), task)) {
            taker.expectColumns([], true);
            taker.addColumns(table.length, (segment) => segment.append(table));
            taker.allowCut();
            yield;
          }
        }
        return false;
      },
    };
  }
}

function blocksIn(piece: Uint8Array): Uint8Array[] {
  const view = new DataView(piece.buffer, piece.byteOffset, piece.length);
  const blocks: Uint8Array[] = [];
  for (let at = 0; at < piece.length;) {
    const start = at + LENGTH_SIZE;
    blocks.push(piece.subarray(start, (at = start + view.getUint32(at, true))));
  }
  return blocks;
}
