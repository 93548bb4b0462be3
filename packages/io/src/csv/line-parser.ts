import type { Accumulator } from '@tsrdd/api';
import type { CsvSource, FileSource } from '@tsrdd/api/internal';
import { live } from '../live.js';
import { notValid, splitLines } from '../text/encoding.js';
import { TextError, startingLines } from '../text/text-error.js';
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
import type { CsvHead } from './head.js';

const BROKEN_PROMISE = 'a quoted cell runs past the end of its line, but multiLine is false.';

/** The records of one split of a CSV file. */
export class CsvLineParser implements LineParser {
  readonly layout: CsvLayout | undefined;
  readonly #text: TextFile;
  readonly #table: CsvHead;
  readonly #rows: RowCutter;
  readonly #parse: ReturnType<typeof rowParser>;
  readonly #isIgnored: (row: string) => boolean;
  readonly #doubtsBlankLines: boolean;
  readonly #isLineByLine: boolean;
  readonly #skipped: Accumulator<number> | undefined;
  readonly #doubts: QuoteDoubts | undefined;
  readonly #header: string | undefined;

  constructor(
    text: TextFile,
    table: CsvHead,
    source: FileSource<CsvSource>,
    facts: FileFacts,
    isFirstSplit: boolean,
  ) {
    const { dialect, preamble } = table;
    const isHeaderDamaged =
      source.invalidBytes !== 'replace' && table.names?.some((name) => name.includes('\ufffd'));
    if (source.rejects !== undefined && isHeaderDamaged) throw new TextError(notValid(text.encoding), 0);
    this.#text = text;
    this.#table = table;
    this.#isLineByLine = source.multiLine === false;
    this.#rows = new RowCutter(text, dialect, isFirstSplit ? preamble : 0);
    this.#parse = rowParser(table, source, facts, (doubt) => text.warn(doubt));
    this.layout = text.file.scan && layoutOf(table, source, facts, (lines) => this.#rows.skip(lines));
    // A delimiter at the end of every row makes no column.
    const columns = source.arrays ? table.width : (table.names?.length ?? table.width);
    this.#isIgnored = ignorable(dialect, source.keepEmptyRows === true, facts.own, columns);
    this.#doubtsBlankLines = columns === 1 && !facts.own && source.keepEmptyRows === undefined;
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
    const { text, isInvalid } = this.#text.decodeRows(block);
    const hasLongRows = block.quotes !== undefined && block.quotes.longRows.length > 0;
    const rows = hasLongRows ? splitRows(text, frameRows(text, this.#table.dialect, true)) : splitLines(text);
    const parse = this.#parse;
    const isIgnored = this.#isIgnored;
    const header = this.#header;
    const lineOf = hasLongRows ? startingLines(rows, 1) : (i: number) => i;
    const records: unknown[] = [];
    const lines: number[] = [];
    const add = (record: unknown, line: number): void => {
      records.push(record);
      lines.push(line);
    };
    for (let i = 0; i < rows.length; i++) {
      if (isIgnored(rows[i])) {
        if (this.#doubtsBlankLines && rows[i].trim() === '') this.#text.warn(BLANK_LINES);
        continue;
      }
      const record = isInvalid?.(rows[i]) ? notValid(this.#text.encoding) : parse(rows[i]);
      if (typeof record !== 'string') {
        add(record, lineOf(i));
        if (header !== undefined && isRepeatOf(header, rows[i])) this.#text.warn(REPEATED_HEADER);
      } else if (this.#goesOn && isLikeSeveralRows(rows[i], this.#table)) {
        // Two stray quotes can join many rows into one. Each then stands or falls alone.
        for (const [k, line] of splitLines(rows[i]).entries()) {
          if (isIgnored(line)) continue;
          const own = isInvalid?.(line) ? notValid(this.#text.encoding) : parse(line);
          if (typeof own === 'string') this.#refuse(own, line, block.offset, lineOf(i) + k);
          else add(own, lineOf(i) + k);
        }
      } else this.#refuse(record, rows[i], block.offset, lineOf(i));
    }
    return this.#text.placed(records, block.offset, (index) => lines[index]);
  }

  get #goesOn(): boolean {
    return this.#skipped !== undefined || this.#text.file.reject !== undefined;
  }

  /** Rejects a malformed row, skips it or throws. It begins so many `lines` after `offset`. */
  #refuse(found: string, row: string, offset: number, lines: number): void {
    const isBroken = this.#isLineByLine && outlineOf(row, this.#table.dialect) === 'unclosed';
    const problem = isBroken ? BROKEN_PROMISE : found;
    if (this.#text.reject(problem, row, this.#text.placeAt(offset, lines))) return;
    if (this.#skipped === undefined)
      throw new TextError(
        `${problem} The skipMalformed option skips and counts such rows, and rejects keeps them.`,
        offset,
        lines,
      );
    for (const advice of adviceFor(row))
      this.#text.warn(`skipMalformed skipped rows that an option may read. ${advice}`);
    this.#skipped.add(1);
  }
}
