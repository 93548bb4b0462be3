// Encodes the columns of a batch of pairs in the kernels, to the bytes that the codec would write.
import { numberColumn, positionColumn } from './columns.js';
import {
  CLOSE_STRING,
  COPY,
  END,
  OPEN_STRING,
  WRITE_BYTES,
  WRITE_DIGITS,
  WRITE_NUMBER,
  WRITE_TEXT,
} from './constants.js';
import { fastKernels } from './instance.js';
import type { Keys } from './key-table.js';
import type { Region, Regions } from './region.js';

/** One step of encoding a row. constants.ts says what each does. */
export type Instruction =
  | { readonly op: 'bytes'; readonly bytes: readonly number[] }
  /** Of the number columns. */
  | { readonly op: 'number' | 'digits'; readonly column: number }
  /** Of the position columns: this one has the starts, and the next the ends. */
  | { readonly op: 'text' | 'copy'; readonly column: number }
  | { readonly op: 'openString' | 'closeString' };

/** A row chooses its program by a byte. */
export const MOST_PROGRAMS = 256;
/** The most that an instruction writes, apart from text. */
const BYTES_PER_INSTRUCTION = 12;
/** Text may double, and a string of several pieces is set aside while it does. */
const BYTES_PER_TEXT_BYTE = 3;

function wordsOf(instruction: Instruction): number[] {
  switch (instruction.op) {
    case 'bytes':
      return instruction.bytes.flatMap((_, i, bytes) => {
        const four = bytes.slice(i, i + 4);
        return i % 4 > 0
          ? []
          : [WRITE_BYTES, four.reduceRight((word, byte) => (word << 8) | byte), four.length];
      });
    case 'number':
    case 'digits':
      return [
        instruction.op === 'number' ? WRITE_NUMBER : WRITE_DIGITS,
        numberColumn(instruction.column).byteOffset,
        0,
      ];
    case 'text':
    case 'copy':
      return [
        instruction.op === 'text' ? WRITE_TEXT : COPY,
        positionColumn(instruction.column).byteOffset,
        positionColumn(instruction.column + 1).byteOffset,
      ];
    default:
      return [instruction.op === 'openString' ? OPEN_STRING : CLOSE_STRING, 0, 0];
  }
}

export class RowEncoder {
  readonly #regions: Regions;
  /** The address of each program. */
  readonly #table: Region;
  readonly #bytes: Region;
  readonly #offsets: Region;
  readonly #owned: Region[];
  #mostInstructions = 0;

  constructor(regions: Regions) {
    this.#regions = regions;
    this.#owned = [regions.add().reserve(4 * MOST_PROGRAMS), regions.add(), regions.add()];
    [this.#table, this.#bytes, this.#offsets] = this.#owned;
  }

  define(program: number, instructions: readonly Instruction[]): void {
    const words = [...instructions.flatMap(wordsOf), END];
    const region = this.#regions.add().reserve(4 * words.length);
    region.ints.set(words);
    this.#owned.push(region);
    this.#table.ints[program] = region.address;
    this.#mostInstructions = Math.max(this.#mostInstructions, words.length / 3);
  }

  /** Each row runs the program that `choices` gives it. `textSize` is at least that of all their text and copies. */
  encode(count: number, choices: Uint8Array, textSize: number): Keys {
    const size = BYTES_PER_TEXT_BYTE * textSize + BYTES_PER_INSTRUCTION * this.#mostInstructions * count;
    const { address, bytes } = this.#bytes.reserve(size);
    const offsets = this.#offsets.reserve(4 * count + 4);
    fastKernels().simd!.encodeRows(count, this.#table.address, choices.byteOffset, address, offsets.address);
    return { kind: 'encoded', bytes, starts: offsets.ints, ends: offsets.ints.subarray(1) };
  }

  free(): void {
    this.#regions.free(...this.#owned);
  }
}
