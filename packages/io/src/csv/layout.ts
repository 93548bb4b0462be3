import type { CsvSource } from '@tsrdd/api/internal';
import type { CsvLayout, LineBlock } from '../read/line-parser.js';
import { watchedHeader } from './doubts.js';
import { placesOf, typedColumns, type FileFacts } from './row-parser.js';
import type { CsvHead } from './head.js';

/** Undefined for a file whose usual rows take more than finding their cells. */
export function layoutOf(
  table: CsvHead,
  source: CsvSource,
  { own, order, folderKeys }: FileFacts,
  belowHeader: (lines: LineBlock) => LineBlock,
): CsvLayout | undefined {
  const { dialect, width, names } = table;
  const { delimiter, quote, escape, comment, trim } = dialect;
  const hasArrays = names === undefined || source.arrays === true;
  const types = Object.values(source.types ?? {}) as string[];
  const typed = typedColumns(table, source, order, folderKeys).map(
    ({ index }, i) => [index, types[i]] as const,
  );
  const columns = placesOf(names ?? []);
  // Rows that are arrays may have their types by name, which the compiler cannot match to positions.
  const hasPlainTypes =
    !hasArrays ||
    Object.keys(source.types ?? {}).every((key) => /^(0|[1-9]\d*)$/.test(key) && !columns.has(key));
  if (!hasPlainTypes || (!hasArrays && names.length !== width) || !/^[\t -~]$/.test(delimiter))
    return undefined;
  if (hasArrays !== (source.arrays === true || source.header === false)) return undefined;
  const hasDoubts = own === undefined && source.quote === undefined;
  const signs = [
    escape,
    comment,
    own?.guardFormulas ? "'" : undefined,
    hasDoubts ? (delimiter === '\t' ? quote : '\\\\') : undefined,
  ].filter((sign) => sign !== undefined);
  const header = own === undefined ? watchedHeader(table, source) : undefined;
  return {
    format: 'csv',
    delimiter: delimiter.charCodeAt(0),
    quote: quote?.charCodeAt(0),
    width,
    allowsBreaks: source.multiLine ?? !hasDoubts,
    trims: trim,
    nullValues: source.nullValues ?? [],
    types: new Map(typed),
    names: hasArrays ? undefined : names,
    columnOf(field) {
      const column = hasArrays
        ? order === undefined
          ? Number(field)
          : order[Number(field)]
        : (columns.get(field) ?? -1);
      return column >= 0 && column < width ? column : undefined;
    },
    belowHeader,
    header: header === undefined ? undefined : Buffer.from(header),
    // Looking for one byte is much the quickest.
    isPlain: (lines) => !signs.some((sign) => lines.includes(Buffer.from(sign)[0]) && lines.includes(sign)),
  };
}
