import type { TextSource } from '@tsrdd/api/internal';
import { compressionOf } from '../read/compression.js';
import type { InputFile } from '../read/input-file.js';
import type { Chunks, Reader } from '../read/reader.js';
import { DelimitedCutter, overlapsItself } from './delimited-cutter.js';
import { notValid, splitLines } from './encoding.js';
import { countLineBreaks, startingLines } from './text-error.js';
import type { LineBlock } from './line-cutter.js';
import { TextFile, type Span } from './text-file.js';

/** The lines of a block, which end at `delimiter` if there is one. */
function linesIn(text: TextFile, block: LineBlock, delimiter?: string): unknown[] {
  const { text: decoded, isInvalid } = text.decodeRows(block);
  const lines = delimiter === undefined ? splitLines(decoded) : decoded.split(delimiter);
  if (delimiter !== undefined && lines.at(-1) === '') lines.pop();
  const lineOf =
    delimiter === undefined ? (i: number) => i : startingLines(lines, countLineBreaks(delimiter));
  if (isInvalid === undefined) return text.placed(lines, block.offset, lineOf);
  const valid: number[] = [];
  for (const [i, line] of lines.entries()) {
    if (isInvalid(line, delimiter !== undefined))
      text.reject(notValid(text.encoding), line, text.placeAt(block.offset, lineOf(i)));
    else valid.push(i);
  }
  return text.placed(
    valid.map((i) => lines[i]),
    block.offset,
    (index) => lineOf(valid[index]),
  );
}

function delimitedLines(text: TextFile, span: Span, delimiter: string): Chunks {
  const { maxLineLength } = text.file.limits;
  const cutter = new DelimitedCutter(Buffer.from(delimiter), span.start, text.endOf(span), maxLineLength);
  const parse = (block: LineBlock): unknown[] => linesIn(text, block, delimiter);
  return text.records({ start: cutter.from, end: span.end }, { isMidRecord: false, parse }, cutter);
}

export async function cutText(
  file: InputFile,
  cuts: number[],
  options: Omit<TextSource, 'format'>,
): Promise<number[]> {
  if (compressionOf(file.path) !== undefined) return [];
  const { lineDelimiter } = options;
  const text = await TextFile.open(file, options);
  if (lineDelimiter === undefined) return text.isSplittable ? cuts : [];
  return text.inUtf8().isSplittable && !overlapsItself(Buffer.from(lineDelimiter)) ? cuts : [];
}

export const reader: Reader<TextSource> = {
  cut: cutText,
  async read(file, range, source) {
    const text = await TextFile.open(file, source, range);
    if (source.lineDelimiter !== undefined) return delimitedLines(text.inUtf8(), range, source.lineDelimiter);
    return text.records(range, {
      isMidRecord: false,
      layout: { format: 'text' },
      parse: (block) => linesIn(text, block),
    });
  },
};
