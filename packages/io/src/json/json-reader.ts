import type { Accumulator } from '@tsrdd/api';
import { isStackOverflow, showsRecords, type JsonSource } from '@tsrdd/api/internal';
import { live } from '../live.js';
import { compressionOf } from '../read/compression.js';
import { provenanceIn } from '../read/manifest.js';
import { withPlaces } from '../read/places.js';
import type { Reader } from '../read/reader.js';
import { notValid, splitLines } from '../text/encoding.js';
import { TextError } from '../text/text-error.js';
import { TextFile, type LineParser } from '../text/text-file.js';
import { bigintFieldParser, OptionMismatch } from './bigint-fields.js';
import { AT_ADVICE, DocumentCutter } from './document-cutter.js';
import { layoutOf, neighboursOf, type Neighbours } from './layout.js';
import { checkNesting, LONG_TEXT, TooNested } from './nesting.js';
import { LargeInteger, mayHaveLargeInteger, parseWithBigints, parseWithNumbers, ROUNDED } from './parse.js';

/** For a line that looks like the first of a value which spans several. */
function layoutAdvice(line: string): string | undefined {
  if (/^\s*\[\s*$/.test(line)) return "If the file is one array, pass { layout: 'array' }.";
  return /^\s*\{(.*[[{,])?\s*$/.test(line)
    ? `If objects span lines, pass { layout: 'documents' }. ${AT_ADVICE}`
    : undefined;
}

function parserOf(file: TextFile, { bigints }: JsonSource): (text: string) => unknown {
  const onRounded = (): void => file.warn(ROUNDED);
  const parse =
    typeof bigints === 'object'
      ? bigintFieldParser(bigints, onRounded)
      : (text: string) => (bigints ? parseWithBigints(text) : parseWithNumbers(text, onRounded));
  return (text) => {
    checkNesting(text);
    return parse(text);
  };
}

const TOO_DEEP_FOR_BIGINTS = 'nests too deeply for the call stack, on which the bigints option is applied';

class InvalidBytes extends Error {}

function problemOf(error: unknown): string {
  if (isStackOverflow(error)) return `the value ${TOO_DEEP_FOR_BIGINTS}. Flatten it.`;
  const reason = (error as Error).message.replace(/\s+/g, ' ');
  if ([OptionMismatch, LargeInteger, TooNested, InvalidBytes].some((type) => error instanceof type))
    return reason;
  // V8's reason quotes the text.
  return showsRecords() ? `this is not JSON (${reason}).` : 'this is not JSON.';
}

/** Rejects a value that failed to parse, skips it or throws. It begins so many lines after `offset`. */
function refuse(
  text: TextFile,
  source: JsonSource,
  error: unknown,
  [json, offset, linesAfter]: readonly [string, number, number],
  advice?: string,
): void {
  const problem = [problemOf(error), advice].filter(Boolean).join(' ');
  if (text.reject(problem, json, text.placeAt(offset, linesAfter))) return;
  const skipped = live<Accumulator<number>>(source.skipMalformed);
  if (error instanceof LargeInteger) throw new TextError(problem, offset, linesAfter);
  if (error instanceof TooNested || (isStackOverflow(error) && skipped === undefined))
    throw new TextError(problem, offset, linesAfter, 'LIMIT_EXCEEDED');
  if (skipped === undefined)
    throw new TextError(
      `${problem} The skipMalformed option skips and counts such values, and rejects keeps them.`,
      offset,
      linesAfter,
    );
  if (isStackOverflow(error)) text.warn(`skipMalformed skipped a value that ${TOO_DEEP_FOR_BIGINTS}.`);
  skipped.add(1);
}

function lineParser(text: TextFile, source: JsonSource): LineParser {
  const parse = parserOf(text, source);
  return {
    isMidRecord: false,
    layout: { format: 'json' },
    parse(block) {
      const { text: decoded, isInvalid } = text.decodeRows(block);
      const lines = splitLines(decoded);
      const needsCare =
        typeof source.bigints === 'object' || decoded.length >= LONG_TEXT || mayHaveLargeInteger(decoded);
      const batch: unknown[] = [];
      const numbers: number[] = [];
      for (let i = 0; i < lines.length; i++) {
        const line = lines[i];
        if (line === '') continue;
        try {
          if (isInvalid?.(line)) throw new InvalidBytes(notValid(text.encoding));
          batch.push(needsCare ? parse(line) : JSON.parse(line));
          numbers.push(i);
        } catch (error) {
          if (line.trim() === '') continue;
          const advice = layoutAdvice(line);
          refuse(text, source, error, [line, block.offset, i], advice);
          const isFirstLine = block.offset <= 3 && i === 0;
          if (isFirstLine && advice !== undefined && source.layout === undefined)
            text.warn(
              `${source.skipMalformed ? 'skipMalformed skipped' : 'rejects took'} its first line, and each other line was read alone. ${advice}`,
            );
        }
      }
      return text.placed(batch, block.offset, (index) => numbers[index]);
    },
  };
}

/** `path` is as for `DocumentCutter`. */
async function* spanningValues(
  text: TextFile,
  path: string | undefined,
  source: JsonSource,
): AsyncGenerator<unknown[]> {
  const parse = parserOf(text, source);
  const cutter = new DocumentCutter(path, text.file.limits.maxLineLength);
  try {
    for await (const chunk of text.bytes()) {
      const batch: unknown[] = [];
      const offsets: number[] = [];
      for (const value of cutter.push(chunk)) {
        const { text: json, isInvalid } = text.decodeRows(value);
        try {
          if (isInvalid !== undefined) throw new InvalidBytes(notValid(text.encoding));
          batch.push(parse(json));
          offsets.push(value.offset);
        } catch (error) {
          refuse(text, source, error, [json, value.offset, 0]);
        }
      }
      yield withPlaces(batch, (index) => text.placeAt(offsets[index]));
    }
    cutter.finish();
  } catch (error) {
    throw await text.locate(error);
  }
}

export const reader: Reader<JsonSource> = {
  layouts: (fs, directory) => provenanceIn(fs, directory, 'json'),
  compare: async (files, source) =>
    (source.layout ?? source.at) === undefined ? neighboursOf(files, source) : () => undefined,
  async cut(file, cuts, source, layout) {
    if (compressionOf(file.path) !== undefined || source.at !== undefined) return [];
    const text = await TextFile.open(file, source);
    return text.isSplittable && (await layoutOf(text, source, layout !== undefined)) === 'lines' ? cuts : [];
  },
  async read(file, range, source) {
    const text = await TextFile.open(file, source, range);
    if (source.at !== undefined) return spanningValues(text.inUtf8(), source.at, source);
    const isWhole = range.start === 0 && range.end === file.size;
    try {
      const layout = isWhole
        ? await layoutOf(text, source, range.layout !== undefined, range.common as Neighbours)
        : 'lines';
      if (layout === 'lines') return text.records(range, lineParser(text, source));
      return spanningValues(text.inUtf8(), layout === 'array' ? '' : undefined, source);
    } catch (error) {
      throw await text.locate(error);
    }
  },
};
