import type { Accumulator } from '@tsrdd/api';
import type { CsvSource } from '@tsrdd/api/internal';
import { live } from '../live.js';
import { splitLines } from '../text/encoding.js';
import { countLineBreaks, Flaw } from '../text/flaw.js';
import type { LineBlock } from '../text/line-cutter.js';
import type { CsvLayout } from '../read/line-parser.js';
import type { LineParser, TextFile } from '../text/text-file.js';
import { adviceFor, BLANK_LINES } from './advice.js';
import { isRepeatOf, REPEATED_HEADER, watchedHeader } from './doubts.js';
import { layoutOf } from './layout.js';
import { isLikeSeveralRows, QuoteDoubts } from './quote-doubts.js';
import { RowCutter, type RowBlock } from './row-cutter.js';
import { rowParser, type FileFacts } from './row-parser.js';
import { ignorable } from './sample.js';
import { frameRows, outlineOf, splitRows } from './scanning.js';
import type { Table } from './table.js';

const BROKEN_PROMISE = 'a quoted cell runs past the end of its line, but multiLine is false.';

/** The records of one split of a CSV file. */
export class CsvLineParser implements LineParser {
  readonly layout: CsvLayout | undefined;
  readonly #text: TextFile;
  readonly #table: Table;
  readonly #rows: RowCutter;
  readonly #parse: ReturnType<typeof rowParser>;
  readonly #isIgnored: (row: string) => boolean;
  readonly #doubtsBlankLines: boolean;
  readonly #isLineByLine: boolean;
  readonly #skipped: Accumulator<number> | undefined;
  readonly #doubts: QuoteDoubts | undefined;
  readonly #header: string | undefined;

  constructor(text: TextFile, table: Table, source: CsvSource, facts: FileFacts, isFirstSplit: boolean) {
    const { dialect, preamble } = table;
    this.#text = text;
    this.#table = table;
    this.#isLineByLine = source.multiLine === false;
    this.#rows = new RowCutter(text, dialect, isFirstSplit ? preamble : 0);
    this.#parse = rowParser(table, source, facts, (doubt) => text.warn(doubt));
    this.layout = text.file.scan && layoutOf(table, source, facts, (lines) => this.#rows.skip(lines));
    this.#isIgnored = ignorable(dialect, source.keepEmptyRows === true, facts.own, table.width);
    this.#doubtsBlankLines = table.width === 1 && !facts.own && source.keepEmptyRows === undefined;
    this.#skipped = live<Accumulator<number>>(source.skipMalformed);
    this.#doubts = facts.own ? undefined : new QuoteDoubts(table, source, (doubt) => text.warn(doubt));
    this.#header = facts.own ? undefined : watchedHeader(table, source);
  }

  get isMidRecord(): boolean {
    return this.#rows.isSkipping || this.#rows.isHolding;
  }

  parse(lines: LineBlock): unknown[] {
    return this.#recordsOf(this.#isLineByLine ? this.#rows.skip(lines) : this.#rows.push(lines));
  }

  finish(): unknown[] {
    return this.#recordsOf(this.#rows.finish());
  }

  #recordsOf(block: RowBlock | undefined): unknown[] {
    if (block === undefined) return [];
    this.#doubts?.inspect(block);
    const text = this.#text.decode(block);
    const hasLongRows = block.quotes !== undefined && block.quotes.longRows.length > 0;
    const rows = hasLongRows ? splitRows(text, frameRows(text, this.#table.dialect, true)) : splitLines(text);
    const parse = this.#parse;
    const isIgnored = this.#isIgnored;
    const header = this.#header;
    const records: unknown[] = [];
    for (let i = 0; i < rows.length; i++) {
      if (isIgnored(rows[i])) {
        if (this.#doubtsBlankLines && rows[i].trim() === '') this.#text.warn(BLANK_LINES);
        continue;
      }
      const record = parse(rows[i]);
      if (typeof record !== 'string') {
        records.push(record);
        if (header !== undefined && isRepeatOf(header, rows[i])) this.#text.warn(REPEATED_HEADER);
      } else if (this.#skipped !== undefined) this.#skip(rows[i], records, this.#skipped);
      else throw this.#flaw(record, block, rows.slice(0, i), rows[i]);
    }
    return records;
  }

  /** Two stray quotes can join many rows into one. Each then stands or falls alone. */
  #skip(row: string, records: unknown[], skipped: Accumulator<number>): void {
    for (const advice of adviceFor(row))
      this.#text.warn(`skipMalformed skipped rows that an option may read. ${advice}`);
    if (!isLikeSeveralRows(row, this.#table)) return skipped.add(1);
    for (const line of splitLines(row).filter((each) => !this.#isIgnored(each))) {
      const record = this.#parse(line);
      if (typeof record === 'string') skipped.add(1);
      else records.push(record);
    }
  }

  #flaw(problem: string, { offset }: RowBlock, above: readonly string[], row: string): Flaw {
    const isBroken = this.#isLineByLine && outlineOf(row, this.#table.dialect) === 'unclosed';
    const lines = above.reduce((sum, each) => sum + 1 + countLineBreaks(each), 0);
    return new Flaw(
      `${isBroken ? BROKEN_PROMISE : problem} The skipMalformed option skips and counts such rows.`,
      offset,
      lines,
    );
  }
}
