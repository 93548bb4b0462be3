import { TsrddError } from '@tsrdd/api';
import { isAscii, isUtf8 } from 'node:buffer';
import { TextError } from './text-error.js';
import { indexOfTerminator, type LineBlock } from './line-cutter.js';

const MARKS: readonly (readonly [hex: string, encoding: string])[] = [
  ['efbbbf', 'utf-8'],
  ['fffe', 'utf-16le'],
  ['feff', 'utf-16be'],
];

const NOT_TEXT: readonly (readonly [start: RegExp, problem: string])[] = [
  [/^(fffe0000|0000feff)/, 'is UTF-32, which cannot be read. Save it as UTF-8.'],
  [/^1f8b08/, 'holds gzip data. A compressed file needs its extension, .gz.'],
  [/^28b52ffd/, 'holds zstd data. A compressed file needs its extension, .zst.'],
  [/^425a683.314159265359/, 'holds bzip2 data. A compressed file needs its extension, .bz2.'],
  [/^fd377a585a00/, 'holds xz data. A compressed file needs its extension, .xz.'],
  [
    /^(504b0304|d0cf11e0)/,
    'is a workbook or an archive, not text. Export it, or give a zip its extension, .zip.',
  ],
  [/^50415231(15|19)/, 'is a Parquet file. Read it with parquetFile.'],
  [/^53455106/, 'is a SequenceFile. Read it with sequenceFile.'],
  [/^8954535244440d0a/, 'is an object file. Read it with objectFile.'],
];

const ANY_NOT_TEXT = new RegExp(NOT_TEXT.map(([start]) => start.source).join('|'));

/** A tar of text files is valid UTF-8, so only its mark tells it from text. */
export function isTar(head: Buffer): boolean {
  return head[257] === 0x75 && /^ustar(00|  )$/.test(head.toString('latin1', 257, 265).replace('\0', ''));
}

function canonicalEncoding(label: string): string {
  try {
    return new TextDecoder(label).encoding;
  } catch (cause) {
    const message = `encoding must be a name such as 'utf-8', 'utf-16le' or 'windows-1252', but got '${label}'.`;
    throw new TsrddError('INVALID_ARGUMENT', message, { cause });
  }
}

/** The encoding of text that starts with `head`. A byte-order mark outranks the option, as it does in browsers. */
export function detectEncoding(path: string, head: Buffer, stated: string | undefined): string {
  const refuse = (problem: string): TsrddError => new TsrddError('MALFORMED_INPUT', `${path} ${problem}`);
  const hex = head.toString('hex', 0, 16);
  if (ANY_NOT_TEXT.test(hex)) {
    const problem = NOT_TEXT.find(([start]) => start.test(hex))![1];
    const isUnnamed = /^https?:/.test(path) && problem.includes('extension');
    throw refuse(
      isUnnamed ? `${problem} If no address has it, download the file, or pipe it to the path '-'.` : problem,
    );
  }
  const marked = MARKS.find(([mark]) => hex.startsWith(mark));
  if (marked !== undefined) return marked[1];
  if (stated !== undefined) return canonicalEncoding(stated);
  const wide = /^((?!00)..00){3}/.test(hex)
    ? 'utf-16le'
    : /^(00(?!00)..){3}/.test(hex)
      ? 'utf-16be'
      : undefined;
  if (wide === undefined) return 'utf-8';
  throw refuse(
    `has a zero in every other byte of line 1, like UTF-16 with no byte-order mark. ` +
      `If it is that, pass { encoding: '${wide}' }; if not, { encoding: 'utf-8' }.`,
  );
}

/** Whether the bytes of CR, LF and the quote mean just that, wherever they are, so that text can be cut undecoded. */
export function isCuttable(encoding: string): boolean {
  return !encoding.startsWith('utf-16') && encoding !== 'iso-2022-jp';
}

/** Undefined if `bytes` are not valid, and `fatal`. */
function decode(bytes: Buffer, encoding: string, fatal: boolean): string | undefined {
  if (isAscii(bytes)) return bytes.toString('latin1');
  if (encoding === 'utf-8') return !fatal || isUtf8(bytes) ? bytes.toString() : undefined;
  try {
    // Without `stream`, some releases of Node decode windows-1252 as ISO 8859-1.
    const decoder = new TextDecoder(encoding, { fatal });
    return decoder.decode(bytes, { stream: true }) + decoder.decode();
  } catch {
    return undefined;
  }
}

export function notValid(encoding: string): string {
  return (
    `the text is not valid ${encoding.toUpperCase()}. If the file has another encoding, name it with the ` +
    "encoding option, such as { encoding: 'windows-1252' }. If only a few bytes are damaged, pass " +
    "{ invalidBytes: 'replace' }."
  );
}

/** `encoding` must be cuttable. */
export function decodeBlock(block: LineBlock, encoding: string, replaces: boolean): string {
  const text = decode(block.bytes, encoding, !replaces);
  if (text !== undefined) return text;
  const [first] = invalidLines(block, encoding);
  throw new TextError(notValid(encoding), first?.offset ?? block.offset);
}

function* invalidLines({ bytes, offset }: LineBlock, encoding: string): Generator<LineBlock> {
  for (let at = 0; at < bytes.length;) {
    const found = indexOfTerminator(bytes, at);
    const line = bytes.subarray(at, found === -1 ? undefined : found);
    if (decode(line, encoding, true) === undefined) yield { bytes: line, offset: offset + at };
    at += line.length + 1;
  }
}

/** A block's text. With `isInvalid`, some of its bytes were replaced, and that says in which rows. A row is whole lines, unless it `mayBePart` of one. */
export interface MarkedText {
  readonly text: string;
  readonly isInvalid?: (row: string, mayBePart?: boolean) => boolean;
}

export function decodeMarking(block: LineBlock, encoding: string): MarkedText {
  const text = decode(block.bytes, encoding, true);
  if (text !== undefined) return { text };
  const lines = Array.from(invalidLines(block, encoding), ({ bytes }) => decode(bytes, encoding, false)!);
  const whole = new Set(lines);
  // The text may have replacement characters of its own.
  const isPartOfOne = (part: string): boolean =>
    part.includes('\ufffd') && lines.some((line) => line.includes(part));
  return {
    text: decode(block.bytes, encoding, false)!,
    isInvalid: (row, mayBePart) =>
      splitLines(row).some((part) => whole.has(part) || (mayBePart && isPartOfOne(part))),
  };
}

const DOUBLE_BYTE: Readonly<Record<string, RegExp>> = {
  shift_jis: /[\x81-\x9f\xe0-\xfc][\x40-\xfc]/g,
  ...Object.fromEntries(
    ['gbk', 'gb18030', 'big5', 'euc-kr'].map((name) => [name, /[\x81-\xfe][\x30-\xfe]/g]),
  ),
};

/** One character for each byte, in which ASCII stands only for itself and never for half of another character. */
export function byteText(bytes: Buffer, encoding: string): string {
  const text = bytes.toString('latin1');
  return encoding in DOUBLE_BYTE ? text.replace(DOUBLE_BYTE[encoding], '\x80\x80') : text;
}

/** The lines that are not empty, one by one, for a text that may have more than an array can hold. */
export function* filledLines(text: string): Generator<string> {
  for (const [line] of text.matchAll(/[^\r\n]+/g)) yield line;
}

export function splitLines(text: string): string[] {
  const lines = text.includes('\r') ? text.split(/\r\n?|\n/) : text.split('\n');
  if (lines[lines.length - 1] === '') lines.pop();
  return lines;
}
