// The seam between the readers of lines and the scanner.

/** Whole lines, with their terminators. `bytes` is valid until the cutter is next used. */
export interface LineBlock {
  readonly bytes: Buffer;
  readonly offset: number;
}

/** Turns the lines of one split into records. It is given every block in order, and each is any run of whole lines. */
export interface LineParser<Result = unknown[]> {
  /** The next line does not start a record: it belongs to the header, or to a row that is not yet finished. */
  readonly isMidRecord: boolean;
  /** Present if a scanner can find its usual records. It is then given only the lines that the scanner leaves. */
  readonly layout?: LineLayout;
  parse(block: LineBlock): Result;
  /**
   * As `parse`, if that has no error, warning or other effect. Otherwise it gives nothing, and has done nothing. So
   * several blocks can be tried as one, and a reader that stops early still meets only what it would have met.
   */
  readonly parseIfUsual?: (block: LineBlock) => Result | undefined;
  /** The records that were held back. */
  finish?(): unknown[];
}

/** What a scanner must know to find the usual rows of a file without its parser. */
export interface CsvLayout {
  readonly format: 'csv';
  /** Bytes. */
  readonly delimiter: number;
  readonly quote: number | undefined;
  /** Cells in every row. */
  readonly width: number;
  /** A quoted cell may span lines, with no doubt about it. */
  readonly allowsBreaks: boolean;
  readonly trims: boolean;
  readonly nullValues: readonly string[];
  readonly types: ReadonlyMap<number, string>;
  /** Absent if the records are arrays. */
  readonly names: readonly string[] | undefined;
  /** The column that a field of the records comes from. */
  columnOf(field: string): number | undefined;
  /** What is left of the next lines below the header. */
  belowHeader(lines: LineBlock): LineBlock;
  /** Present if a row that repeats it deserves a warning. */
  readonly header: Buffer | undefined;
  /** False if the lines may hold a comment, an escape or anything that deserves a warning. */
  isPlain(lines: Buffer): boolean;
}

export type LineLayout = CsvLayout | { readonly format: 'text' | 'json' };
