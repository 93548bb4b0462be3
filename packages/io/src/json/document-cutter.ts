import { describe } from '@tsrdd/api/internal';
import { ByteWriter } from '@tsrdd/records';
import { TextError } from '../text/text-error.js';
import type { LineBlock } from '../text/line-cutter.js';
import {
  ArrayCutter,
  BACKSLASH,
  CLOSE_ARRAY,
  CLOSE_OBJECT,
  COMMA,
  ValueBuffer,
  isSpace,
  OPEN_ARRAY,
  OPEN_OBJECT,
  QUOTE,
} from './array-cutter.js';

const BYTE_ORDER_MARK = [0xef, 0xbb, 0xbf];
const MOST_PATHS_NAMED = 10;
const MISMATCH = 'this is not JSON: its brackets do not match.';

export const AT_ADVICE = "To read an array within a document, name its path, as with { at: 'data.items' }.";

/** An array or object that is open. */
interface Level {
  readonly isArray: boolean;
  /** What the paths of its members start with. Undefined if the wanted array cannot be among them. */
  readonly prefix: string | undefined;
  /** The key or index of the current member. Undefined where a key comes next. */
  member: string | undefined;
}

/**
 * Cuts text whose values span lines into the UTF-8 of its records: the elements of the array at a dotted path in each
 * document, those of the one top-level array if the path is empty, or with no path the documents themselves.
 */
export class DocumentCutter {
  readonly #path: string | undefined;
  readonly #maxLength: number;
  readonly #document: ValueBuffer;
  readonly #key: ValueBuffer;
  readonly #levels: Level[] = [];
  /** The closing brackets of the further levels, which cannot hold the wanted array, and may be any number. */
  readonly #closers = new ByteWriter();
  /** Paths that were passed on the way, for an error. */
  readonly #passed = new Set<string>();
  #array: ArrayCutter | undefined;
  #isFound = false;
  #documentStart = 0;
  #offset = 0;
  #inString = false;
  #isEscaped = false;

  constructor(path: string | undefined, maxLength: number) {
    this.#path = path;
    this.#maxLength = maxLength;
    this.#document = new ValueBuffer('document', maxLength, ` ${AT_ADVICE}`);
    this.#key = new ValueBuffer('key', maxLength);
  }

  push(bytes: Buffer): LineBlock[] {
    const records: LineBlock[] = [];
    const chunk = { bytes, offset: this.#offset };
    this.#offset += bytes.length;
    for (let i = 0; i < bytes.length; i++) {
      const byte = bytes[i];
      if (this.#array !== undefined) {
        if ((i = this.#array.read(chunk, i, records)) === -1) break;
        this.#array = undefined;
      } else if (!this.#inString) {
        if (!isSpace(byte)) this.#step(chunk, i, records);
      } else if (this.#isEscaped || byte === BACKSLASH) {
        this.#isEscaped = !this.#isEscaped;
      } else if (byte === QUOTE) {
        this.#inString = false;
        if (this.#key.start !== -1) this.#name(this.#key.take(chunk, i + 1));
      }
    }
    this.#document.hold(chunk);
    this.#key.hold(chunk);
    return records;
  }

  finish(): void {
    if (this.#array !== undefined) {
      const { unfinished } = this.#array;
      throw new TextError(
        'the file ends before its array does.',
        unfinished === -1 ? this.#offset : unfinished,
      );
    }
    if (this.#levels.length > 0)
      throw new TextError('the file ends before this document does.', this.#documentStart);
  }

  /** Takes a byte that is outside strings and the wanted array. */
  #step(chunk: LineBlock, i: number, records: LineBlock[]): void {
    const byte = chunk.bytes[i];
    const offset = chunk.offset + i;
    const level = this.#levels.at(-1);
    if (level === undefined) {
      if (byte !== BYTE_ORDER_MARK[offset]) this.#begin(byte, offset);
    } else if (byte === QUOTE) {
      this.#inString = true;
      if (this.#closers.position === 0 && level.member === undefined && level.prefix !== undefined)
        this.#key.start = offset;
    } else if (this.#closers.position > 0) {
      this.#pass(byte, offset);
    } else if (byte === COMMA) {
      level.member = level.isArray ? String(Number(level.member) + 1) : undefined;
    } else if (byte === OPEN_ARRAY || byte === OPEN_OBJECT) {
      this.#open(byte === OPEN_ARRAY, level.prefix?.concat(level.member ?? ''), offset);
    } else if (byte === CLOSE_ARRAY || byte === CLOSE_OBJECT) {
      if (level.isArray !== (byte === CLOSE_ARRAY)) throw new TextError(MISMATCH, offset);
      this.#levels.pop();
      if (this.#levels.length > 0) return;
      if (this.#path === undefined) records.push(this.#document.take(chunk, i + 1));
      else if (!this.#isFound) throw this.#notFound();
    }
  }

  #pass(byte: number, offset: number): void {
    const closers = this.#closers;
    if (byte === OPEN_ARRAY || byte === OPEN_OBJECT) this.#enter(byte === OPEN_ARRAY, undefined);
    else if ((byte === CLOSE_ARRAY || byte === CLOSE_OBJECT) && byte !== closers.bytes[--closers.position])
      throw new TextError(MISMATCH, offset);
  }

  #begin(byte: number, offset: number): void {
    if (this.#path === '' && (byte !== OPEN_ARRAY || this.#isFound)) {
      const advice = byte === OPEN_OBJECT && !this.#isFound ? ` ${AT_ADVICE}` : '';
      throw new TextError(
        `there is text outside the array. If each line is a value, pass { layout: 'lines' }.${advice}`,
        offset,
      );
    }
    if (byte !== OPEN_ARRAY && byte !== OPEN_OBJECT)
      throw new TextError('there is text outside any object or array.', offset);
    this.#documentStart = offset;
    this.#isFound = false;
    if (this.#path === undefined) this.#document.start = offset;
    if (this.#path === '') this.#open(true, '', offset);
    else this.#enter(byte === OPEN_ARRAY, this.#path && '');
  }

  #open(isArray: boolean, path: string | undefined, offset: number): void {
    if (path === undefined || path !== this.#path || !isArray)
      return this.#enter(
        isArray,
        path !== undefined && this.#path?.startsWith(`${path}.`) ? `${path}.` : undefined,
      );
    if (this.#isFound) throw new TextError(`the document has a second array at ${describe(path)}.`, offset);
    this.#isFound = true;
    this.#array = new ArrayCutter(this.#maxLength);
  }

  #enter(isArray: boolean, prefix: string | undefined): void {
    if (prefix === undefined && this.#levels.length > 0)
      this.#closers.byte(isArray ? CLOSE_ARRAY : CLOSE_OBJECT);
    else this.#levels.push({ isArray, prefix, member: isArray ? '0' : undefined });
  }

  #name({ bytes, offset }: LineBlock): void {
    const level = this.#levels[this.#levels.length - 1];
    try {
      level.member = JSON.parse(bytes.toString()) as string;
    } catch {
      throw new TextError('this key is not JSON.', offset);
    }
    if (this.#passed.size < MOST_PATHS_NAMED) this.#passed.add(describe(level.prefix + level.member));
  }

  #notFound(): TextError {
    const passed = this.#passed.size === 0 ? '' : ` Among its paths are ${[...this.#passed].join(', ')}.`;
    return new TextError(
      `this document has no array at ${describe(this.#path)}, which the at option names.${passed}`,
      this.#documentStart,
    );
  }
}
