// Scans the blocks of one file. The plain reader decides whatever is unusual, and alone words errors.
import type { CsvLayout, LineBlock, LineParser } from '@tsrdd/io/worker';
import { idOfRows, Tag, type ByteWriter } from '@tsrdd/records';
import { isAscii, isUtf8 } from 'node:buffer';
import { csvSlot, jsonSlot, strideOf, type TextRequest } from './compiled-scan.js';
import { bytes, exported, noteBlock, words } from './kernels.js';
import {
  BIGINT_CELL,
  BOOLEAN_CELL,
  DATE_CELL,
  INPUT_SIZE,
  INTEGER_CELL,
  NUMBER_CELL,
  OPTIONAL_CELL,
  REQUEST,
  REQUEST_SIZE,
  ROWS,
  UNUSUAL,
} from './memory.js';

const CELL_TYPES: Readonly<Record<string, number>> = {
  number: NUMBER_CELL,
  integer: INTEGER_CELL,
  bigint: BIGINT_CELL,
  boolean: BOOLEAN_CELL,
  date: DATE_CELL,
};

/** A request as the kernels read it, and the call that scans a block of some length. */
interface Kernel {
  readonly request: Uint8Array;
  readonly idOfRows: string | undefined;
  scan(length: number): number;
}

function idOfCsvRows({ delimiter, quote, names, types }: CsvLayout): string | undefined {
  const typeOf = new Map(types);
  return (
    names &&
    idOfRows({
      format: 'csv',
      delimiter: String.fromCharCode(delimiter),
      quote: quote === undefined ? undefined : String.fromCharCode(quote),
      columns: names.map((name, i) => [name, typeOf.get(i) ?? 'string']),
    })
  );
}

function csvKernel(
  { columns, required }: Extract<TextRequest, { format: 'csv' }>,
  layout: CsvLayout,
  stride: number,
): Kernel | undefined {
  const requests = new Map<number, [column: number, type: number, slot: number]>();
  for (const [column, type] of layout.types) {
    const base = CELL_TYPES[type.replace('?', '')];
    if (base !== undefined)
      requests.set(column, [column, base + (type.endsWith('?') ? OPTIONAL_CELL : 0), 0]);
  }
  for (const [i, name] of columns.entries()) {
    const column = layout.columnOf(name);
    if (column === undefined && required.includes(name)) return undefined;
    const key = column ?? -1 - i;
    requests.set(key, [column ?? -1, requests.get(key)?.[1] ?? 0, 4 * csvSlot(i)]);
  }
  const { width, delimiter, quote, allowsBreaks } = layout;
  return {
    idOfRows: idOfCsvRows(layout),
    request: new Uint8Array(Int32Array.from([...requests.values()].flat()).buffer),
    scan: (length) =>
      exported.scanCsv(length, stride, width, requests.size, delimiter, quote ?? -1, Number(allowsBreaks)),
  };
}

const NODE_WORDS = 5;

/** The tree that assembly/json.ts describes. */
function jsonRequest(paths: readonly (readonly string[])[]): Uint8Array {
  const nodes = new Int32Array(NODE_WORDS * paths.length);
  const numbers = new Map(paths.map((path, i) => [JSON.stringify(path), i]));
  const names = paths.map((path) => Buffer.from(path.at(-1) ?? ''));
  let nameAt = REQUEST + nodes.byteLength;
  for (const [i, path] of paths.entries()) {
    const firstSibling = NODE_WORDS * numbers.get(JSON.stringify(path.slice(0, -1)))! + 2;
    nodes.set([nameAt, names[i].length, 0, nodes[firstSibling], 4 * jsonSlot(i)], NODE_WORDS * i);
    if (i > 0) nodes[firstSibling] = REQUEST + 4 * NODE_WORDS * i;
    nameAt += names[i].length;
  }
  return Buffer.concat([new Uint8Array(nodes.buffer), ...names]);
}

function kernelFor(request: TextRequest, { layout }: LineParser): Kernel | undefined {
  const stride = 4 * strideOf(request);
  if (layout?.format !== request.format) return undefined;
  if (request.format === 'csv') return csvKernel(request, layout as CsvLayout, stride);
  const scan = request.format === 'json' ? exported.scanJson : exported.scanLines;
  return {
    idOfRows: idOfRows({ format: 'json' }),
    request: jsonRequest(request.paths),
    scan: (length) => scan(length, stride),
  };
}

/** Of a byte order mark, in UTF-8. */
const MARK_SIZE = 3;

/** The block that the kernels hold. */
let loaded: ScannedBlock | undefined;

/** Whole records, with the places of what was asked for. It is valid as long as its lines are. */
export class ScannedBlock {
  /** How many rows the scanner made. */
  rows = 0;
  /** What the plain reader made of each unusual one. */
  readonly decided = new Map<number, unknown[]>();
  readonly #lines: LineBlock;
  readonly #parser: LineParser;
  readonly #kernel: Kernel;
  readonly #stride: number;
  readonly #isAscii: boolean;
  #view: DataView | undefined;

  constructor(lines: LineBlock, parser: LineParser, kernel: Kernel, stride: number, isAllAscii: boolean) {
    this.#lines = lines;
    this.#parser = parser;
    this.#kernel = kernel;
    this.#stride = stride;
    this.#isAscii = isAllAscii;
  }

  get records(): number {
    return [...this.decided.values()].reduce((sum, { length }) => sum + length - 1, this.rows);
  }

  /** Call before reading its rows, and again after a pause: another task may have used the kernels meanwhile. */
  load(): void {
    if (loaded === this) return;
    // oxlint-disable-next-line typescript/no-this-alias -- it is kept, not renamed
    loaded = this;
    const { length } = this.#lines.bytes;
    bytes.set(this.#lines.bytes);
    bytes.set(this.#kernel.request, REQUEST);
    exported.startJson();
    this.rows = this.#kernel.scan(length);
    noteBlock(length, this.#isAscii);
  }

  unusualRows(): number[] {
    const found: number[] = [];
    const stride = this.#stride;
    for (let i = 0, at = ROWS / 4 + 1; i < this.rows; i++, at += stride)
      if (words[at] === UNUSUAL) found.push(i);
    return found;
  }

  /** Whether a usual row may be `line`, with or without a byte order mark. */
  mayHaveRow(line: Buffer): boolean {
    const source = this.#lines.bytes;
    const stride = this.#stride;
    const { length } = line;
    for (let i = 0, at = ROWS / 4; i < this.rows; i++, at += stride) {
      const start = words[at + 1] - length;
      const before = start - words[at];
      if (before !== 0 && before !== MARK_SIZE) continue;
      let same = 0;
      while (same < length && source[start + same] === line[same]) same++;
      if (same === length) return true;
    }
    return false;
  }

  /** What stands for the class of its rows when they cross a shuffle as text. Undefined if they cannot. */
  get idOfRows(): string | undefined {
    return this.#kernel.idOfRows;
  }

  /** Writes the text of a usual row as a string. The kernels' copy may have lost its doubled quotes. */
  writeRow(index: number, out: ByteWriter): void {
    const row = ROWS / 4 + this.#stride * index;
    const [start, end] = [words[row], words[row + 1]];
    const source = this.#lines.bytes;
    if (!this.#isAscii && exported.isAscii(start, end) === 0)
      return out.string(source.toString('utf8', start, end));
    if (end - start < 128) out.byte(Tag.shortString + end - start);
    else out.header(Tag.latin1, end - start);
    out.copy((this.#view ??= new DataView(source.buffer, source.byteOffset, source.length)), start, end);
  }

  /** What the plain reader makes of one row. */
  parse(index: number): unknown[] {
    const row = ROWS / 4 + this.#stride * index;
    const [start, end] = [words[row], words[row + this.#stride]];
    return this.#parser.parse({
      bytes: this.#lines.bytes.subarray(start, end),
      offset: this.#lines.offset + start,
    });
  }
}

/**
 * Makes a parser that gives, for each block that it can scan, one `ScannedBlock` in place of the records.
 * `requested` says what to look for now, or that scanning has stopped.
 */
export function scanning(
  parser: LineParser,
  requested: () => TextRequest | undefined,
  maxLineLength: number,
): LineParser {
  const kernels = new Map<TextRequest, Kernel | undefined>();
  const scan = (lines: LineBlock): ScannedBlock | undefined => {
    const request = requested();
    const { layout } = parser;
    if (
      request === undefined ||
      parser.isMidRecord ||
      lines.bytes.length >= Math.min(INPUT_SIZE, maxLineLength)
    )
      return undefined;
    if (!kernels.has(request)) kernels.set(request, kernelFor(request, parser));
    const kernel = kernels.get(request);
    if (kernel === undefined || kernel.request.length > REQUEST_SIZE) return undefined;
    if (layout?.format === 'csv' && !layout.isPlain(lines.bytes)) return undefined;
    const isAllAscii = isAscii(lines.bytes);
    if (!isAllAscii && !isUtf8(lines.bytes)) return undefined;
    const block = new ScannedBlock(lines, parser, kernel, strideOf(request), isAllAscii);
    block.load();
    const unusual = request.format === 'text' ? [] : block.unusualRows();
    if (block.rows === UNUSUAL || unusual.length > 8 + block.rows / 2) return undefined;
    if (layout?.format === 'csv' && layout.header && block.mayHaveRow(layout.header)) return undefined;
    // Before any record is handed on, as the plain reader would, so that the first error is the same.
    for (const index of unusual) block.decided.set(index, block.parse(index));
    return block;
  };
  return {
    get isMidRecord() {
      return parser.isMidRecord;
    },
    parse(given) {
      const lines = parser.layout?.format === 'csv' ? parser.layout.belowHeader(given) : given;
      const block = scan(lines);
      return block === undefined ? parser.parse(lines) : [block];
    },
    finish: () => parser.finish?.() ?? [],
  };
}
