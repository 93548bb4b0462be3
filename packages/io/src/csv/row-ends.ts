import { setImmediate } from 'node:timers/promises';
import { LARGE_READ } from '../fs/local.js';
import { byteText } from '../text/encoding.js';
import { CR, LF } from '../text/text-error.js';
import { indexOfTerminator } from '../text/line-cutter.js';
import type { TextFile } from '../text/text-file.js';
import type { Dialect } from './dialect.js';
import { RowCutter, type RowBlock } from './row-cutter.js';
import { closingQuote, endOfLine, endsCell } from './scanning.js';
import type { CsvHead } from './head.js';

/** The scan runs on the driver, whose event loop gets a turn after this many blocks. */
const BLOCKS_PER_TURN = 64;
/** Bytes. Each is less than a block. */
const STEPS_BACK = [2048, 4096, 8192, 16_384];

/** The offset of the first terminator of a row that starts at or after `cut`, if the block has one. */
function endOfRow({ bytes, offset, quotes }: RowBlock, cut: number): number | undefined {
  let from = Math.max(0, cut - offset);
  if (bytes[from] === LF && bytes[from - 1] === CR) from++;
  if (from >= bytes.length) return undefined;
  const found = indexOfTerminator(bytes, from);
  const end = found === -1 ? bytes.length : found;
  return offset + (quotes?.longRows.find(([start, stop]) => start <= end && end < stop)?.[1] ?? end);
}

/**
 * Where a scan from the top would put `cut`, if the bytes after it can tell, and that is before `nextCut`. Were the
 * next line within a cell, the next quote would have to end that cell. In most files it is followed by text.
 */
async function probe(
  text: TextFile,
  dialect: Dialect,
  cut: number,
  nextCut: number,
): Promise<number | undefined> {
  const { quote, escape } = dialect;
  if (quote === undefined) return cut;
  for await (const { bytes, offset } of text.lineBlocks({ start: cut, end: nextCut })) {
    const lines = byteText(bytes, text.encoding);
    const close = closingQuote(lines, 0, quote, escape);
    if (offset >= nextCut || close === -1 || endsCell(lines, close, dialect)) return undefined;
    const isWithinCrLf = offset === cut + 1 && (await text.file.slice(cut - 1, offset)).toString() === '\r\n';
    if (!isWithinCrLf) return cut;
    const end = endOfLine(lines, 0);
    return close < end ? probe(text, dialect, offset + end, nextCut) : undefined;
  }
  return undefined;
}

/** As `probe`, by a short scan from a place before `cut` that the probe can settle. */
async function probeFromBefore(
  text: TextFile,
  dialect: Dialect,
  cut: number,
  previous: number,
): Promise<number | undefined> {
  for (const back of STEPS_BACK.filter((step) => cut - step > previous)) {
    const start = await probe(text, dialect, cut - back, cut - back / 2);
    if (start === undefined) continue;
    for await (const lines of text.lineBlocks({ start, end: Infinity })) {
      const block = new RowCutter(text, dialect, 0).push(lines);
      return block?.quotes === undefined ? undefined : endOfRow(block, cut);
    }
  }
  return undefined;
}

/** The last of `cuts`, as many as can be settled without a long scan. The data starts before `top`. */
async function probeFromEnd(
  text: TextFile,
  dialect: Dialect,
  cuts: readonly number[],
  top: number,
): Promise<number[]> {
  const settled: number[] = [];
  for (let i = cuts.length - 1; i >= 0; i--) {
    const next = cuts[i + 1] ?? text.file.size;
    const cut =
      (await probe(text, dialect, cuts[i], next)) ??
      (await probeFromBefore(text, dialect, cuts[i], cuts[i - 1] ?? top));
    if (cut === undefined || cut >= next) break;
    settled.push(cut);
  }
  return settled.reverse();
}

/** Whether a local file has no quote after `block`, its first of data. This search is far quicker than cutting rows. */
async function hasNoMoreQuotes(
  { file }: TextFile,
  { quote }: Dialect,
  block: RowBlock | undefined,
  rows: RowCutter,
): Promise<boolean> {
  if (!file.isLocal || quote === undefined || block === undefined || rows.isHolding) return false;
  let chunks = 0;
  for (const chunk of file.chunksSync(
    block.offset + block.bytes.length,
    file.size,
    Buffer.allocUnsafeSlow(LARGE_READ),
  )) {
    if (chunk.includes(quote.charCodeAt(0))) return false;
    if (++chunks % BLOCKS_PER_TURN === 0) await setImmediate();
  }
  return true;
}

/**
 * Moves each cut that falls within quotes, or above the data, to the end of its row, so that a split of lines is
 * a split of rows. Where the bytes near a cut cannot tell whether it is within quotes, this reads up to it, at the
 * speed of a byte search where there are no quotes.
 */
export async function rowEnds(
  text: TextFile,
  { dialect, preamble }: CsvHead,
  cuts: readonly number[],
  multiLine: boolean,
): Promise<number[]> {
  const framed = multiLine ? dialect : { ...dialect, quote: undefined };
  const rows = new RowCutter(text, framed, preamble);
  const moved: number[] = [];
  let probed: number[] | undefined;
  let blocks = 0;
  const settle = (block: RowBlock | undefined, isExact: boolean): void => {
    for (let cut; block !== undefined && (cut = cuts[moved.length]) < block.offset + block.bytes.length;) {
      const end = cut <= rows.skippedTo ? rows.skippedTo : isExact ? endOfRow(block, cut) : cut;
      if (end === undefined && rows.isHolding) return;
      moved.push(end ?? cut);
    }
  };
  for await (const lines of text.lineBlocks()) {
    const wasSkipping = rows.isSkipping;
    const block = rows.push(lines);
    if (rows.isSkipping) continue;
    settle(block, wasSkipping || block?.quotes !== undefined);
    if (probed === undefined && (await hasNoMoreQuotes(text, framed, block, rows)))
      return withinFile([...moved, ...cuts.slice(moved.length)], text);
    probed ??= await probeFromEnd(text, framed, cuts.slice(moved.length), lines.offset + lines.bytes.length);
    const unsure = cuts.length - probed.length;
    if (moved.length >= unsure) return withinFile([...moved, ...probed.slice(moved.length - unsure)], text);
    if (++blocks % BLOCKS_PER_TURN === 0) await setImmediate();
  }
  settle(rows.finish(), true);
  return withinFile(moved, text);
}

/** Without repeats, and without a cut that an earlier one was moved past. */
function withinFile(cuts: readonly number[], { file }: TextFile): number[] {
  let last = 0;
  return cuts.filter((cut) => cut > last && cut < file.size && (last = cut) > 0);
}
