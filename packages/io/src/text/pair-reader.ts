import type { TextPairSource } from '@tsrdd/api/internal';
import type { Reader } from '../read/reader.js';
import { splitLines } from './encoding.js';
import { TextFile, type Span, type TextBlock } from './text-file.js';
import { cutText } from './text-reader.js';

function withOffsets({ text, offset }: TextBlock): [number, string][] {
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

async function* pairs(text: TextFile, span: Span, separator: string | undefined): AsyncGenerator<unknown[]> {
  let isFirst = span.start === 0;
  for await (const block of text.blocks(span)) {
    if (separator !== undefined) {
      yield splitLines(block.text).map((line) => cutAt(separator, line));
      continue;
    }
    const batch = withOffsets(block);
    // Hadoop counts a byte-order mark as part of the first line.
    if (isFirst) batch[0][0] = 0;
    isFirst = false;
    yield batch;
  }
}

/** Hadoop's TextInputFormat and KeyValueTextInputFormat. */
export const reader: Reader<TextPairSource> = {
  cut: (file, cuts) => cutText(file, cuts),
  async read(file, range, source) {
    const text = await TextFile.open(file, undefined);
    return text.located(pairs(text, range, source.separator));
  },
};
