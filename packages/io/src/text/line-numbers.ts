import type { RecordSource } from '@tsrdd/api';
import { BoundedMemo } from '@tsrdd/api/internal';
import type { InputFile } from '../read/input-file.js';
import type { PlacedFile } from '../read/places.js';
import { LineCount } from './text-error.js';

/** The offset of a record, and the line breaks before it. */
type Mark = readonly [offset: number, lines: number];

/** What this thread has counted in each file, so that the tasks of a large one do not each start from its top. */
const marksOfFiles = new BoundedMemo<Mark[]>(64);

/** What is counted. Unless it `isSplittable`, it can be read only from its start. */
interface Text {
  readonly file: InputFile;
  readonly isSplittable: boolean;
  bytes(span: { start: number; end: number }): Iterable<Buffer> | AsyncIterable<Buffer>;
}

/** Turns places into line numbers, by reading the text again. */
export class LineNumbers implements PlacedFile {
  readonly #text: Text;
  #count = new LineCount();
  #chunks: Iterator<Buffer> | AsyncIterator<Buffer> | undefined;
  #rest: Buffer = Buffer.alloc(0);

  constructor(text: Text) {
    this.#text = text;
  }

  get path(): string {
    return this.#text.file.path;
  }

  async sourceAt(offset: number, after: number): Promise<RecordSource> {
    if (offset < this.#count.offset) await this.close();
    while (this.#count.offset < offset) {
      if (this.#rest.length === 0) {
        const next = await (this.#chunks ??= this.#open(offset)).next();
        if (next.done) break;
        this.#rest = next.value;
      }
      const part = this.#rest.subarray(0, offset - this.#count.offset);
      this.#count.add(part);
      this.#rest = this.#rest.subarray(part.length);
    }
    return { file: this.#text.file.shownPath, line: 1 + this.#count.lines + after };
  }

  async close(): Promise<void> {
    const { offset, lines } = this.#count;
    const marks = this.#marks();
    if (!marks.some(([known]) => known === offset)) marks.push([offset, lines]);
    await this.#chunks?.return?.();
    this.#chunks = undefined;
    this.#rest = Buffer.alloc(0);
    this.#count = new LineCount();
  }

  #open(end: number): Iterator<Buffer> | AsyncIterator<Buffer> {
    const nearer = (best: Mark, mark: Mark): Mark => (mark[0] < end && mark[0] > best[0] ? mark : best);
    this.#count = new LineCount(...this.#marks().reduce(nearer, [0, 0]));
    const bytes = this.#text.bytes({ start: this.#count.offset, end });
    return Symbol.iterator in bytes ? bytes[Symbol.iterator]() : bytes[Symbol.asyncIterator]();
  }

  /** None are kept of a file whose changes would not show. */
  #marks(): Mark[] {
    const { file, isSplittable } = this.#text;
    if (!isSplittable || (file.stamp?.version ?? file.stamp?.modified) === undefined) return [];
    return marksOfFiles.get(JSON.stringify([file.path, file.size, file.stamp]), () => []);
  }
}
