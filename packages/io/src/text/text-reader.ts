import { codecOfPath, type TextSource } from '@tsrdd/api/internal';
import type { InputFile } from '../read/input-file.js';
import type { Reader } from '../read/reader.js';
import { decodeBlock, splitLines } from './encoding.js';
import { Flaw, FlawLocator } from './flaw.js';
import { LineCutter } from './line-cutter.js';
import { TextFile, type Span } from './text-file.js';

/** Plain local text is most of what jobs read, so it goes without a single promise. */
function* linesSync({ file, encoding }: TextFile, { start, end }: Span): Generator<string[]> {
  try {
    const cutter = new LineCutter(start, end, file.limits.maxLineLength);
    for (const chunk of file.chunksSync(start)) {
      const block = cutter.push(chunk);
      if (block !== undefined) yield splitLines(decodeBlock(block, encoding));
      if (cutter.done) return;
    }
    const block = cutter.finish();
    if (block !== undefined) yield splitLines(decodeBlock(block, encoding));
  } catch (error) {
    if (!(error instanceof Flaw)) throw error;
    const locator = new FlawLocator(error);
    for (const chunk of file.chunksSync(0, error.offset)) locator.add(chunk);
    throw locator.error(file.path);
  }
}

async function* lines(text: TextFile, span: Span): AsyncGenerator<string[]> {
  for await (const block of text.blocks(span)) yield splitLines(block.text);
}

export async function cutText(file: InputFile, cuts: number[], encoding?: string): Promise<number[]> {
  if (codecOfPath(file.path) !== undefined) return [];
  return (await TextFile.open(file, encoding)).isSplittable ? cuts : [];
}

export const reader: Reader<TextSource> = {
  cut: (file, cuts, source) => cutText(file, cuts, source.encoding),
  async read(file, range, source) {
    const text = await TextFile.open(file, source.encoding);
    return file.isLocal && text.isSplittable ? linesSync(text, range) : text.located(lines(text, range));
  },
};
