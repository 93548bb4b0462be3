import { setImmediate } from 'node:timers/promises';
import { decodeBlock } from '../text/encoding.js';
import { CR, LF } from '../text/flaw.js';
import { indexOfTerminator, type LineBlock } from '../text/line-cutter.js';
import type { TextFile } from '../text/text-file.js';
import type { Dialect } from './dialect.js';
import { QuoteTracker } from './rows.js';

const QUOTE = 34;
/** The scan runs on the driver, whose event loop gets a turn after this many blocks. */
const BLOCKS_PER_TURN = 64;

/** Where a trailing byte of a character can look like a delimiter. */
const DOUBLE_BYTE = /^(shift_jis|gbk|gb18030|big5|euc-kr)$/;

/** Calls `visit` with each line of a block, and the offset of its terminator. Text is one character for each byte. */
function eachLine(
  { bytes, offset }: LineBlock,
  encoding: string,
  visit: (line: string, end: number) => void,
): void {
  const text = bytes.toString('latin1');
  const hasCr = bytes.includes(CR);
  const needsDecoding = DOUBLE_BYTE.test(encoding);
  for (let at = 0; at < bytes.length;) {
    const found = hasCr ? indexOfTerminator(bytes, at) : text.indexOf('\n', at);
    const end = found === -1 ? bytes.length : found;
    visit(
      needsDecoding
        ? decodeBlock({ bytes: bytes.subarray(at, end), offset: offset + at }, encoding)
        : text.slice(at, end),
      offset + end,
    );
    at = end + (bytes[end] === CR && bytes[end + 1] === LF ? 2 : 1);
  }
}

/**
 * Moves each cut that falls within quotes, or above the data, to the end of its row, so that a split of lines is
 * a split of rows. No look at the bytes near a cut can tell whether it is within quotes, so this reads up to the
 * last one, at the speed of a byte search where there are no quotes.
 */
export async function rowEnds(
  text: TextFile,
  dialect: Dialect,
  cuts: readonly number[],
  multiLine: boolean,
): Promise<number[]> {
  const quotes = new QuoteTracker(dialect.delimiter);
  const moved = new Set<number>();
  let next = 0;
  let preamble = dialect.preamble;
  let blocks = 0;
  const settleUpTo = (end: number, isExact: boolean): void => {
    for (; next < cuts.length && cuts[next] <= end; next++) moved.add(isExact ? end : cuts[next]);
  };
  for await (const block of text.lineBlocks()) {
    const last = block.offset + block.bytes.length - 1;
    if (preamble === 0 && cuts[next] > last && !DOUBLE_BYTE.test(text.encoding)) {
      if (block.bytes.includes(QUOTE)) quotes.scan(block.bytes.toString('latin1'));
    } else if (preamble > 0 || quotes.isOpen || block.bytes.includes(QUOTE)) {
      eachLine(block, text.encoding, (line, end) => {
        if (preamble > 0) preamble--;
        else quotes.scan(line);
        if (preamble === 0 && !quotes.isOpen) settleUpTo(end, true);
      });
    }
    if (preamble === 0 && !quotes.isOpen) settleUpTo(multiLine ? last : Infinity, false);
    if (next === cuts.length) break;
    if (++blocks % BLOCKS_PER_TURN === 0) await setImmediate();
  }
  return [...moved].filter((cut) => cut > 0 && cut < text.file.size);
}
