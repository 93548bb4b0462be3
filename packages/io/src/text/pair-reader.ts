import type { TextPairSource } from '@tsrdd/api/internal';
import type { Reader } from '../read/reader.js';
import { splitLines } from './encoding.js';
import { TextError } from './text-error.js';
import type { LineBlock } from './line-cutter.js';
import { TextFile, type LineParser } from './text-file.js';
import { cutText } from './text-reader.js';

function withOffsets(text: string, offset: number): [number, string][] {
  let index = 0;
  let next = offset;
  return splitLines(text).map((line) => {
    const start = next;
    const ending = text.startsWith('\r\n', index + line.length) ? 2 : 1;
    index += line.length + ending;
    next += Buffer.byteLength(line) + ending;
    return [start, line];
  });
}

function cutAt(separator: string, line: string): [string, string] {
  const at = line.indexOf(separator);
  return at === -1 ? [line, ''] : [line.slice(0, at), line.slice(at + separator.length)];
}

/** The usual advice names options that only `textFile` takes. */
function decode(text: TextFile, block: LineBlock): string {
  try {
    return text.decode(block);
  } catch (error) {
    if (!(error instanceof TextError)) throw error;
    const problem =
      "the text is not valid UTF-8, as Hadoop's formats need it. textFile reads other encodings.";
    throw new TextError(problem, error.offset, error.linesAfter);
  }
}

function pairParser(text: TextFile, isFirstSplit: boolean, separator: string | undefined): LineParser {
  let isFirst = isFirstSplit;
  return {
    isMidRecord: false,
    parse(block) {
      if (separator !== undefined)
        return splitLines(decode(text, block)).map((line) => cutAt(separator, line));
      const batch = withOffsets(decode(text, block), block.offset);
      // Hadoop counts a byte-order mark as part of the first line.
      if (isFirst) batch[0][0] = 0;
      isFirst = false;
      return batch;
    },
  };
}

/** Hadoop's TextInputFormat and KeyValueTextInputFormat. */
export const reader: Reader<TextPairSource> = {
  cut: (file, cuts) => cutText(file, cuts, {}),
  async read(file, range, source) {
    const text = await TextFile.open(file, {}, range);
    return text.records(range, pairParser(text, range.start === 0, source.separator));
  },
};
