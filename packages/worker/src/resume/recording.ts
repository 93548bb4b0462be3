import { wait, type Work } from '../flow/flow.js';
import { SpillFile } from '../task/spill-file.js';
import type { OutputCopy, TaskContext } from '../task/task-context.js';
import { COUNTS, encodeOrder, FRAME_HEADER_SIZE, ORDER, type Counts } from './frames.js';

const PIECE_SIZE = 2 ** 20;
/** The most bytes that are on their way to the driver, and also the most that wait in memory. */
const MOST_PENDING = 16 * 2 ** 20;

/** Sends a task's blocks to its entry. A task cannot wait while it writes a block, so what the driver has no room for is held. */
export class Recording implements OutputCopy {
  readonly #task: TaskContext;
  readonly #name: string;
  readonly #isReplayed: boolean;
  readonly #room: number;
  readonly #file: SpillFile;
  /** Each piece so far: its bytes, their place in the file, or nothing if it is no longer needed. */
  readonly #pieces: (Uint8Array | readonly [position: number, length: number] | undefined)[] = [];
  readonly #unanswered: Promise<void>[] = [];
  #piece = Buffer.alloc(0);
  #size = 0;
  #sentPieces = 0;
  #pendingBytes = 0;
  #heldBytes = 0;

  /** With `isReplayed`, the task will read its `pieces`. */
  constructor(task: TaskContext, name: string, isReplayed: boolean) {
    this.#task = task;
    this.#name = name;
    this.#isReplayed = isReplayed;
    this.#room = Math.min(MOST_PENDING, task.budget.limit / 8);
    this.#file = new SpillFile(() => task.host.tempDir());
  }

  addBlock(bucket: number, block: Uint8Array): void {
    this.#addFrame(bucket, block);
  }

  addOrder(placed: Int32Array, buckets: number): void {
    if (buckets > 1) this.#addFrame(ORDER, encodeOrder(placed, buckets));
  }

  /** Sends what is left, and waits until the driver has it all. */
  *end(counts?: Counts): Work {
    if (counts !== undefined) this.#addFrame(COUNTS, Buffer.from(JSON.stringify(counts)));
    this.#endPiece();
    while (this.#unanswered.length > 0) {
      yield* wait(this.#unanswered.shift());
      while (this.#sentPieces < this.#pieces.length && this.#pendingBytes < this.#room)
        this.#send(this.#read(this.#sentPieces));
    }
  }

  *pieces(): Generator<Uint8Array> {
    for (const index of this.#pieces.keys()) yield this.#read(index);
  }

  free(): void {
    this.#file.close();
  }

  #addFrame(tag: number, bytes: Uint8Array): void {
    const start = this.#size + FRAME_HEADER_SIZE;
    const end = start + bytes.length;
    if (end > this.#piece.length) this.#piece = Buffer.concat([this.#piece.subarray(0, this.#size)], 2 * end);
    this.#piece.writeUInt32LE(bytes.length, this.#piece.writeInt32LE(tag, this.#size));
    this.#piece.set(bytes, start);
    if ((this.#size = end) >= Math.min(PIECE_SIZE, this.#room / 2)) this.#endPiece();
  }

  #endPiece(): void {
    if (this.#size === 0) return;
    const piece = this.#piece.subarray(0, this.#size);
    const goesNow = this.#sentPieces === this.#pieces.length && this.#pendingBytes < this.#room;
    this.#size = 0;
    if (goesNow && !this.#isReplayed) this.#pieces.push(undefined);
    else if ((this.#heldBytes += piece.length) <= this.#room) this.#pieces.push(new Uint8Array(piece));
    else this.#pieces.push([this.#file.append(piece), piece.length]);
    if (goesNow) this.#send(piece);
  }

  #read(index: number): Uint8Array {
    const piece = this.#pieces[index]!;
    return piece instanceof Uint8Array ? piece : this.#file.read(...piece);
  }

  #send(piece: Uint8Array): void {
    const { length } = piece;
    const answer = this.#task.line
      .ask('addToEntry', this.#name, this.#sentPieces++, piece)
      .then(() => void (this.#pendingBytes -= length));
    // `end` meets its failure.
    answer.catch(() => {});
    this.#pendingBytes += length;
    this.#unanswered.push(answer);
  }
}
