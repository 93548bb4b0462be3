import type { BinarySource, TextSource } from '@tsrdd/api/internal';
import type { InputFile } from '../read/input-file.js';
import type { Reader } from '../read/reader.js';
import { decodeBlock } from '../text/encoding.js';
import { TextFile } from '../text/text-file.js';

async function gather(file: InputFile, chunks: AsyncIterable<Buffer>): Promise<Buffer> {
  if (file.size > file.limits.maxRecordSize) throw file.tooLarge('the file');
  const parts: Buffer[] = [];
  let total = 0;
  for await (const chunk of chunks) {
    if ((total += chunk.length) > file.limits.maxRecordSize) throw file.tooLarge('the file');
    parts.push(chunk);
  }
  return Buffer.concat(parts, total);
}

async function textOf(file: InputFile, encoding: string | undefined): Promise<string> {
  const text = await TextFile.open(file, encoding);
  try {
    return decodeBlock({ bytes: await gather(file, text.bytes()), offset: 0 }, text.encoding).replace(
      /^\ufeff/,
      '',
    );
  } catch (error) {
    throw await text.locate(error);
  }
}

export const reader: Reader<TextSource | BinarySource> = {
  async *read(file, _range, source) {
    const content = source.format === 'binary' ? gather(file, file.chunks()) : textOf(file, source.encoding);
    yield [[file.path, await content]];
  },
};
