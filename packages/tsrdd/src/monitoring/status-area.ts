import type { Writable } from 'node:stream';

const ERASE_LINE = '\r\x1b[2K';
const UP = '\x1b[A';
const WRAPPING_OFF = '\x1b[?7l';
const WRAPPING_ON = '\x1b[?7h';

/** Lines at the bottom of a terminal that are redrawn in place, and that make way for the program's output. */
export class StatusArea {
  readonly #write: (text: string) => void;
  readonly #restore: (() => void)[];
  #height = 0;
  /** False while the program has printed part of a line, such as a prompt, which drawing would destroy. */
  #atLineStart = true;

  /** `sharing` are the streams that print to this terminal. They are watched until `close`. */
  constructor(terminal: Writable, sharing: readonly Writable[]) {
    this.#write = terminal.write.bind(terminal);
    this.#restore = sharing.map((stream) => this.#watch(stream));
  }

  show(lines: readonly string[]): void {
    if (!this.#atLineStart) return;
    // Names are the program's text, and must not reach the terminal as commands.
    const text = lines.map((line) => line.replace(/\p{Cc}/gu, ' ')).join('\n');
    const output = this.#erasure() + (text && WRAPPING_OFF + text + WRAPPING_ON);
    this.#height = lines.length;
    if (output) this.#write(output);
  }

  close(): void {
    this.show([]);
    for (const restore of this.#restore) restore();
  }

  #erasure(): string {
    return Array.from({ length: this.#height }, () => ERASE_LINE).join(UP);
  }

  #watch(stream: Writable): () => void {
    const original = Reflect.get(stream, 'write');
    const write = (chunk: string | Uint8Array, ...rest: unknown[]): boolean => {
      this.show([]);
      if (chunk.length > 0) this.#atLineStart = chunk.at(-1) === '\n' || chunk.at(-1) === 0x0a;
      return Reflect.apply(original, stream, [chunk, ...rest]);
    };
    stream.write = write;
    return () => {
      // Whoever wrapped it since then still calls ours, which now passes everything on.
      if (stream.write === write) stream.write = original;
    };
  }
}
