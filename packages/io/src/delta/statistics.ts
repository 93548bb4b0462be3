// What the log says of each column of a file.
import { parseWithBigints } from '../json/parse.js';
import type { Leaf } from '../parquet/read/schema.js';
import type { ChunkStatistics } from '../parquet/read/statistics.js';
import type { Add } from './actions.js';
import type { Column } from './columns.js';
import { floatBytes, integerBytes, microsecondsOf, storedBytes } from './values.js';

/** The bounds are spelt as partition values are. */
export type ColumnStatistics = readonly [nulls: 'none' | 'some' | 'all', min?: string, max?: string];

type ByName = Readonly<Record<string, unknown>> | null | undefined;

interface Statistics {
  readonly numRecords?: number | bigint;
  readonly nullCount?: ByName;
  readonly minValues?: ByName;
  readonly maxValues?: ByName;
}

/** Writers cut a time to its milliseconds or seconds, and its zone's offset to minutes. */
const TIME_MARGIN = 60_000_000n;

/** Statistics are only a help, so any that cannot be read are left out. */
function parsed({ stats, stats_parsed }: Add): Statistics {
  try {
    return (stats ? (parseWithBigints(stats) as Statistics | null) : stats_parsed) ?? {};
  } catch {
    return {};
  }
}

function spelt(bound: unknown, type: string): string | undefined {
  if (bound instanceof Date) return bound.toISOString();
  // Some writers round a decimal's bounds.
  if (type.startsWith('decimal') || type === 'binary') return undefined;
  if (typeof bound === 'string') return /^(?:string|date|timestamp)/.test(type) ? bound : undefined;
  if (type === 'string' || (type === 'long' && typeof bound === 'number' && !Number.isSafeInteger(bound)))
    return undefined;
  return typeof bound === 'number' || typeof bound === 'bigint' || typeof bound === 'boolean'
    ? String(bound)
    : undefined;
}

function ofColumn({ physicalName: name, type }: Column, all: Statistics): ColumnStatistics | undefined {
  if (typeof type !== 'string') return undefined;
  const count = Number(all.nullCount?.[name] ?? NaN);
  // With a deletion vector, no other count says anything of the rows that are left.
  const nulls = count === 0 ? 'none' : count === Number(all.numRecords ?? NaN) ? 'all' : 'some';
  const [min, max] = [spelt(all.minValues?.[name], type), spelt(all.maxValues?.[name], type)];
  if (min !== undefined && max !== undefined) return [nulls, min, max];
  return nulls === 'some' ? undefined : [nulls];
}

/** For each of `columns`. Only primitives have any. */
export function statisticsOf(add: Add, columns: readonly Column[]): (ColumnStatistics | undefined)[] {
  const all = parsed(add);
  return columns.map((column) => ofColumn(column, all));
}

/** `side` is -1 for the least value, and 1 for the greatest. */
function boundOf(text: string | undefined, leaf: Leaf, side: -1 | 1): Buffer | undefined {
  if (text === undefined) return undefined;
  if (leaf.annotation.name === 'timestamp') {
    const time = microsecondsOf(text);
    return time === undefined ? undefined : integerBytes(time + BigInt(side) * TIME_MARGIN, leaf.width);
  }
  if (leaf.physical !== 'DOUBLE') return storedBytes(text, leaf);
  // The file may be from when the column was a float, whose 0.1 is not the double's.
  return floatBytes((side < 0 ? Math.min : Math.max)(Number(text), Math.fround(Number(text))), leaf.width);
}

/** As if the file were one row group, of two rows. */
export function asChunk([nulls, min, max]: ColumnStatistics, leaf: Leaf): ChunkStatistics {
  return {
    entries: 2,
    nulls: { none: 0, some: 1, all: 2 }[nulls],
    min: boundOf(min, leaf, -1),
    max: boundOf(max, leaf, 1),
  };
}
