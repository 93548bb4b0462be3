// The first rows of a file, as each delimiter that it might have would cut them.
import type { CsvSource } from '@tsrdd/api/internal';
import type { Provenance } from '../read/manifest.js';
import { countLineBreaks, tooLong } from '../text/text-error.js';
import { withoutMark } from '../text/line-cutter.js';
import type { TextFile } from '../text/text-file.js';
import { dialectOf, isBlank, type Dialect } from './dialect.js';
import {
  cellRuns,
  endOfLine,
  frameRows,
  OUTLINED_CELLS,
  outlineOf,
  splitRows,
  type Misquoting,
  type Outline,
} from './scanning.js';

const DELIMITERS = [',', ';', '\t', '|'];
const SAMPLE_ROWS = 50;
/** Characters after which two rows will do. */
const SAMPLE_SIZE = 256 * 1024;

export class Row {
  readonly text: string;
  /** Counted from 0. */
  readonly line: number;
  readonly nextLine: number;
  readonly #dialect: Dialect;
  #outline: Outline | Misquoting | undefined;

  constructor(text: string, line: number, nextLine: number, dialect: Dialect) {
    this.text = text;
    this.line = line;
    this.nextLine = nextLine;
    this.#dialect = dialect;
  }

  get misquoting(): Misquoting | undefined {
    const outline = this.#outlined();
    return typeof outline === 'string' ? outline : undefined;
  }

  /** How many cells it has: none if it is malformed. */
  get width(): number {
    return this.#wellFormed()?.count ?? 0;
  }

  /** Of a very wide row, only the first. */
  get cells(): readonly string[] {
    return this.#wellFormed()?.first ?? [];
  }

  get lastCell(): string | undefined {
    return this.#wellFormed()?.last;
  }

  /** Every cell, some at a time. */
  runs(): Iterable<readonly string[]> {
    if (this.cells.length === this.width) return [this.cells];
    return cellRuns(this.text, this.#dialect, OUTLINED_CELLS) as Iterable<string[]>;
  }

  /** Most files are told from their first two rows, so the others are split only on demand. */
  #outlined(): Outline | Misquoting {
    return (this.#outline ??= outlineOf(this.text, this.#dialect));
  }

  #wellFormed(): Outline | undefined {
    const outline = this.#outlined();
    return typeof outline === 'string' ? undefined : outline;
  }
}

export interface Sample {
  readonly dialect: Dialect;
  /** The lines at the top that were not looked at. */
  readonly skipped: number;
  readonly rows: readonly Row[];
}

/** Makes a test for the rows that hold no record: comments, and blank ones. In one column, an empty row has no delimiter. */
export function ignorable(
  { delimiter, comment }: Dialect,
  keepsEmpty: boolean,
  own?: Provenance,
  columns?: number,
): (row: string) => boolean {
  return (row) => {
    if (comment !== undefined && row.startsWith(comment)) return true;
    return own === undefined
      ? isBlank(row, delimiter) && !(keepsEmpty && (columns === 1 || row.includes(delimiter)))
      : row === '';
  };
}

function below(text: string, lines: number): string {
  let at = 0;
  for (let i = 0; i < lines && at < text.length; i++) {
    const end = endOfLine(text, at);
    at = end + (text.startsWith('\r\n', end) ? 2 : 1);
  }
  return text.slice(at);
}

function samplesOf(top: string, isWhole: boolean, source: CsvSource, own?: Provenance): Sample[] {
  // Excel pads its own line with delimiters when it saves the file again.
  const declared = own ? undefined : /^"?sep=([^"\r\n\u0080-\uffff])"?[,;\t]*(?:[\r\n]|$)/i.exec(top)?.[1];
  const known = source.delimiter ?? own?.delimiter ?? declared;
  const skip = Math.max(source.skipRows ?? 0, declared === undefined ? 0 : 1);
  const text = below(top, skip);
  const keepsEmpty = source.keepEmptyRows === true && (source.header ?? true) !== true;
  const { quote = own?.quote, escape = own?.escape, trim, comment } = source;
  const candidates = DELIMITERS.filter((each) => each !== quote && each !== escape);
  const delimiters =
    known === undefined ? candidates.filter((each, i) => i === 0 || text.includes(each)) : [known];
  return delimiters.map((delimiter) => {
    const dialect = dialectOf(delimiter, { quote, escape, trim, comment });
    const isIgnored = ignorable(dialect, keepsEmpty, own);
    const framing = frameRows(text, dialect, isWhole);
    const rows: Row[] = [];
    let line = skip;
    for (const row of splitRows(text, framing)) {
      const next = line + 1 + (framing.longRows.length > 0 ? countLineBreaks(row) : 0);
      if (!isIgnored(row) && rows.push(new Row(row, line, next, dialect)) === SAMPLE_ROWS) break;
      line = next;
    }
    return { dialect, skipped: skip, rows };
  });
}

export async function sample(text: TextFile, source: CsvSource, own?: Provenance): Promise<Sample[]> {
  if (text.contents !== undefined)
    return samplesOf(text.decode(withoutMark({ bytes: text.contents, offset: 0 })), true, source, own);
  const { maxLineLength } = text.file.limits;
  let top = '';
  let retryAt = 0;
  for await (const block of text.lineBlocks()) {
    if ((top += text.decode(block)).length < retryAt) continue;
    const samples = samplesOf(top, false, source, own);
    const counts = samples.map(({ rows }) => rows.length);
    const most = Math.max(...counts);
    if (Math.min(...counts) >= SAMPLE_ROWS || (top.length > SAMPLE_SIZE && most > 1)) return samples;
    if (top.length > maxLineLength + SAMPLE_SIZE) {
      if (most > 0) return samples;
      throw tooLong('first row', maxLineLength, 0, 0, ' Is a quote left open?');
    }
    retryAt = Math.min(2 * top.length, maxLineLength + SAMPLE_SIZE);
  }
  return samplesOf(top, true, source, own);
}
