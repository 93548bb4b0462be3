import { TsrddError, type ErrorCode } from '@tsrdd/api';

export const LF = 10;
export const CR = 13;

/**
 * A fault in text, at a place that is cheap to know. A split does not know its first line's number, so readers
 * throw this, and the lines before it are counted only then.
 */
export class TextError extends Error {
  readonly code: ErrorCode;
  readonly offset: number;
  /** Lines between `offset` and the fault. */
  readonly linesAfter: number;

  constructor(problem: string, offset: number, linesAfter = 0, code: ErrorCode = 'MALFORMED_INPUT') {
    super(problem);
    this.code = code;
    this.offset = offset;
    this.linesAfter = linesAfter;
  }
}

export function tooLong(what: string, limit: number, offset: number, linesAfter = 0, hint = ''): TextError {
  const problem = `the ${what} is longer than maxLineLength (${limit} bytes).${hint}`;
  return new TextError(problem, offset, linesAfter, 'LIMIT_EXCEEDED');
}

export function countLineBreaks(text: string): number {
  const lineBreak = /\r\n?|\n/g;
  let count = 0;
  while (lineBreak.test(text)) count++;
  return count;
}

/** Counts the line breaks in a text that comes in pieces. */
export class LineCount {
  offset: number;
  lines: number;
  #afterCr = false;

  constructor(offset = 0, lines = 0) {
    this.offset = offset;
    this.lines = lines;
  }

  add(part: Buffer): void {
    for (let i = part.indexOf(CR); i !== -1; i = part.indexOf(CR, i + 1)) this.lines++;
    for (let i = part.indexOf(LF); i !== -1; i = part.indexOf(LF, i + 1)) {
      if (!(i === 0 ? this.#afterCr : part[i - 1] === CR)) this.lines++;
    }
    if (part.length > 0) this.#afterCr = part.at(-1) === CR;
    this.offset += part.length;
  }
}

/** Turns a flaw into an error with a line number, once it has been given the text from the start. */
export class FlawLocator {
  readonly #flaw: TextError;
  readonly #count = new LineCount();

  constructor(flaw: TextError) {
    this.#flaw = flaw;
  }

  /** Returns whether it needs more. */
  add(chunk: Buffer): boolean {
    this.#count.add(chunk.subarray(0, this.#flaw.offset - this.#count.offset));
    return this.#count.offset < this.#flaw.offset;
  }

  error(path: string): TsrddError {
    const { code, message, linesAfter } = this.#flaw;
    return new TsrddError(code, `${path}, line ${1 + this.#count.lines + linesAfter}: ${message}`);
  }
}

/** How many lines into their block each of `rows` begins. `between` is the line breaks that follow each. */
export function startingLines(rows: readonly string[], between: number): (index: number) => number {
  const starts = [0];
  return (index) => {
    for (let i = starts.length - 1; i < index; i++)
      starts.push(starts[i] + countLineBreaks(rows[i]) + between);
    return starts[index];
  };
}
