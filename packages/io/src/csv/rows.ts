import { createRequire } from 'node:module';
import type * as Papa from 'papaparse';
import { countLineBreaks, CR, Flaw, LF, tooLong } from '../text/flaw.js';
import type { TextBlock } from '../text/text-file.js';

const QUOTE = 34;

/**
 * Tells the line breaks that end rows from those within quotes. A quote opens a cell only at its start, so
 * `5" pipe` is plain text. The planner and the readers both use this, and so agree even on a malformed file.
 */
export class QuoteTracker {
  isOpen = false;
  readonly #delimiter: number;

  constructor(delimiter: string) {
    this.#delimiter = delimiter.charCodeAt(0);
  }

  /** Takes in whole lines. */
  scan(lines: string): void {
    for (let at = lines.indexOf('"'); at !== -1; at = lines.indexOf('"', at + 1)) {
      if (!this.isOpen) this.isOpen = at === 0 || this.#precedesCell(lines.charCodeAt(at - 1));
      else if (at + 1 < lines.length && lines.charCodeAt(at + 1) === QUOTE) at++;
      else this.isOpen = false;
    }
  }

  #precedesCell(code: number): boolean {
    return code === this.#delimiter || code === LF || code === CR;
  }
}

/** Where a row starts: some lines after an offset. */
export interface Place {
  offset: number;
  linesAfter: number;
}

/** Joins the lines of a row whose cells hold line breaks. */
export class RowFramer {
  /** Of the row last given out, or of the one that is still open. */
  readonly place: Place = { offset: 0, linesAfter: 0 };
  readonly #quotes: QuoteTracker;
  readonly #maxLength: number;
  #skip: number;
  #held = '';

  constructor(delimiter: string, maxLength: number, linesToSkip: number) {
    this.#quotes = new QuoteTracker(delimiter);
    this.#maxLength = maxLength;
    this.#skip = linesToSkip;
  }

  get isOpen(): boolean {
    return this.#quotes.isOpen;
  }

  /** Calls `emit` with each row that ends in this text, which starts `firstLine` lines after `offset`. */
  push({ text, offset }: TextBlock, firstLine: number, emit: (row: string) => void): void {
    const quotes = this.#quotes;
    const place = this.place;
    // V8 may move an `indexOf` into the loop, where it would search the whole text for every line.
    const hasQuotes = quotes.isOpen || /"/.test(text);
    let cr = text.search(/\r/);
    let lf = text.search(/\n/);
    for (let at = 0, count = firstLine; at < text.length; count++) {
      if (cr !== -1 && cr < at) cr = text.indexOf('\r', at);
      if (lf !== -1 && lf < at) lf = text.indexOf('\n', at);
      const end = cr !== -1 && (cr < lf || lf === -1) ? cr : lf === -1 ? text.length : lf;
      const line = text.slice(at, end);
      at = end + (end === cr && lf === cr + 1 ? 2 : 1);
      if (this.#skip > 0) {
        this.#skip--;
        continue;
      }
      if (!quotes.isOpen) {
        place.offset = offset;
        place.linesAfter = count;
      }
      if (hasQuotes) quotes.scan(line);
      if (quotes.isOpen) {
        this.#hold(line + text.slice(end, at));
      } else if (this.#held === '') {
        emit(line);
      } else {
        this.#hold(line);
        const row = this.#held;
        this.#held = '';
        emit(row);
      }
    }
  }

  /** Whether the open row has taken in other lines, which may be rows of their own. */
  get spansLines(): boolean {
    return countLineBreaks(this.#held.trimEnd()) > 0;
  }

  flaw(problem: string): Flaw {
    return new Flaw(problem, this.place.offset, this.place.linesAfter);
  }

  #hold(text: string): void {
    this.#held += text;
    if (this.#held.length <= this.#maxLength) return;
    throw tooLong('row', this.#maxLength, this.place.offset, this.place.linesAfter, ' Is a quote left open?');
  }
}

let papa: typeof Papa | undefined;

/** Makes a function from a row to its cells, or to undefined if it has text after a closing quote. */
export function cellSplitter(delimiter: string): (row: string) => string[] | undefined {
  const code = delimiter.charCodeAt(0);
  let parser: Papa.Parser | undefined;

  const parse = (row: string): string[] | undefined => {
    papa ??= createRequire(import.meta.url)('papaparse') as typeof Papa;
    parser ??= new papa.Parser({ delimiter, newline: '\n' });
    const { data, errors } = parser.parse(`${row}\n`, 0, false) as Papa.ParseResult<string[]>;
    return errors.length === 0 ? data[0] : undefined;
  };

  // Well-formed cells are sliced here, several times faster. Any other row goes to the parser.
  return (row) => {
    const cells: string[] = [];
    for (let at = 0; ;) {
      let end: number;
      if (at < row.length && row.charCodeAt(at) === QUOTE) {
        end = row.indexOf('"', at + 1) + 1;
        let cell = '';
        // A doubled quote stands for one.
        for (
          ;
          end !== 0 && end < row.length && row.charCodeAt(end) === QUOTE;
          end = row.indexOf('"', at + 1) + 1
        ) {
          cell += row.slice(at + 1, end);
          at = end;
        }
        if (end === 0 || (end < row.length && row.charCodeAt(end) !== code)) return parse(row);
        cells.push(cell + row.slice(at + 1, end - 1));
      } else {
        end = row.indexOf(delimiter, at);
        if (end === -1) end = row.length;
        cells.push(row.slice(at, end));
      }
      if (end === row.length) return cells;
      at = end + 1;
    }
  };
}

/** Empty, or only delimiters and spaces, as a spreadsheet saves a blank row. A quoted empty cell is data. */
export function isBlank(row: string, delimiter: string): boolean {
  const first = row.charCodeAt(0);
  if (first > 32 && first < 127 && row[0] !== delimiter) return false;
  return row.replaceAll(delimiter, '').trim() === '';
}
