import type { Accumulator } from '@tsrdd/api';
import { codecOfPath, type JsonSource } from '@tsrdd/api/internal';
import { live } from '../live.js';
import { provenanceIn } from '../read/manifest.js';
import type { Reader } from '../read/reader.js';
import { decodeBlock, splitLines } from '../text/encoding.js';
import { Flaw } from '../text/flaw.js';
import { TextFile, type Span } from '../text/text-file.js';
import { ArrayCutter } from './array-cutter.js';
import { LargeInteger, mayHaveLargeInteger, parseExactly } from './parse.js';

/** How far to look for the end of a first line that starts an array. */
const LOOKAHEAD = 1024 * 1024;

/** For the first line of an indented document. */
const HINTS = new Map([
  ['{', 'A file must have one value on each line, or be one array; wholeTextFiles reads any other document.'],
  ['[', "If the file is one array, pass { layout: 'array' }."],
]);

/** A file is one array if it starts with `[`, unless that line is a whole value and more follows. */
async function isOneArray(text: TextFile, source: JsonSource, isOwn: boolean): Promise<boolean> {
  if (source.layout !== undefined) return source.layout === 'array';
  if (isOwn || /\.(jsonl|ndjson)(\.\w+)?$/i.test(text.file.path)) return false;
  let head = '';
  for await (const chunk of text.bytes()) {
    head = (head + chunk.toString('latin1')).replace(/^(\xef\xbb\xbf)?[ \t\r\n]*/, '');
    if (head !== '' && head[0] !== '[') return false;
    const end = head.search(/[\r\n]/);
    if (end !== -1 && head.slice(end).trim() !== '') {
      try {
        JSON.parse(head.slice(0, end));
        return false;
      } catch {
        return true;
      }
    }
    if (head.length > LOOKAHEAD) break;
  }
  return head !== '';
}

/** Skips and counts a value that failed to parse, if the user asked for that, and throws otherwise. */
function reject(source: JsonSource, error: unknown, text: string, offset: number, linesAfter: number): void {
  if (error instanceof LargeInteger) throw new Flaw(error.message, offset, linesAfter);
  const skipped = live<Accumulator<number>>(source.skipMalformed);
  if (skipped !== undefined) return skipped.add(1);
  const hint = HINTS.get(text.trim()) ?? 'The skipMalformed option skips and counts such values.';
  const reason = (error as Error).message.replace(/\s+/g, ' ');
  throw new Flaw(`this is not JSON (${reason}). ${hint}`, offset, linesAfter);
}

async function* valuesOfLines(text: TextFile, span: Span, source: JsonSource): AsyncGenerator<unknown[]> {
  for await (const block of text.blocks(span)) {
    const lines = splitLines(block.text);
    const needsCare = mayHaveLargeInteger(block.text);
    const batch: unknown[] = [];
    for (let i = 0; i < lines.length; i++) {
      const line = lines[i];
      if (line === '') continue;
      try {
        batch.push(needsCare ? parseExactly(line, source.bigints === true) : JSON.parse(line));
      } catch (error) {
        if (line.trim() !== '') reject(source, error, line, block.offset, i);
      }
    }
    yield batch;
  }
}

async function* elementsOfArray(text: TextFile, source: JsonSource): AsyncGenerator<unknown[]> {
  const cutter = new ArrayCutter(text.file.limits.maxLineLength);
  for await (const chunk of text.bytes()) {
    const batch: unknown[] = [];
    for (const element of cutter.push(chunk)) {
      const json = decodeBlock(element, text.encoding);
      try {
        batch.push(parseExactly(json, source.bigints === true));
      } catch (error) {
        reject(source, error, json, element.offset, 0);
      }
    }
    yield batch;
  }
  cutter.finish();
}

export const reader: Reader<JsonSource> = {
  layouts: (fs, directory) => provenanceIn(fs, directory, 'json'),
  async cut(file, cuts, source, layout) {
    if (codecOfPath(file.path) !== undefined) return [];
    const text = await TextFile.open(file, source.encoding);
    return text.isSplittable && !(await isOneArray(text, source, layout !== undefined)) ? cuts : [];
  },
  async read(file, range, source) {
    const text = await TextFile.open(file, source.encoding);
    const isWhole = range.start === 0 && range.end === file.size;
    async function* values(): AsyncGenerator<unknown[]> {
      const isArray = isWhole && (await isOneArray(text, source, range.layout !== undefined));
      yield* isArray ? elementsOfArray(text, source) : valuesOfLines(text, range, source);
    }
    return text.located(values());
  },
};
