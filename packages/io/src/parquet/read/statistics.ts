// Decides from a row group's statistics whether any of its rows could meet a condition.
import type { Condition } from '@tsrdd/api/internal';
import { asBuffer } from '../../bytes/byte-writer.js';
import { meets } from '../../read/conditions.js';
import type { ColumnType } from './column-types.js';
import type { Chunk } from './row-groups.js';
import type { Leaf } from './schema.js';
import { Stored } from './stored.js';

export type ChunkStatistics = Pick<Chunk, 'entries' | 'nulls' | 'min' | 'max'>;

type Operator = Condition['operator'];
type Operand = Condition['value'];

/** Against a string with none of these, every string sorts the same way in UTF-8 as in UTF-16. */
const ORDERED_APART = /[\ud800-\uffff]/;

const SOUND_WRITERS = /^(?:parquet-(?:mr|java|cpp|rs)|impala|duckdb|delta-rs|polars|clickhouse|tsrdd)\b/i;

/**
 * A wrong bound loses rows unnoticed, so only well-tried writers are believed. fastparquet, for one, takes the bounds
 * of a categorical from its first and last categories. Arrow's own writers have miscounted such columns too.
 */
export function hasSoundStatistics(createdBy: string | undefined, isDictionary: boolean): boolean {
  return !isDictionary && SOUND_WRITERS.test(createdBy ?? '');
}

/** Undefined if the bound is not a value that can be read. */
function valueOf(bound: Uint8Array, { width }: Leaf, type: ColumnType): Operand | undefined {
  if (bound.length !== width) return undefined;
  try {
    const value = type.at(new Stored(asBuffer(bound), width), 0) as Operand;
    return Number.isNaN(value) ? undefined : value;
  } catch {
    return undefined;
  }
}

function mayLieWithin(min: Operand, max: Operand, operator: Operator, value: Operand): boolean {
  if (operator === '===') return min <= value && value <= max;
  if (operator === '!==') return min !== value || max !== value;
  return meets(operator.startsWith('<') ? min : max, { operator, value });
}

function mayLieWithinText(min: Uint8Array, max: Uint8Array, operator: Operator, value: Operand): boolean {
  if (typeof value !== 'string' || operator === '!==' || ORDERED_APART.test(value)) return true;
  const bytes = Buffer.from(value);
  // A bound may be cut short, so whatever begins with the greatest may be there.
  const above = Buffer.compare(max, bytes.subarray(0, max.length)) >= 0 ? 1 : -1;
  return mayLieWithin(Buffer.compare(min, bytes), above, operator, 0);
}

/** False only if no cell of the chunk meets the condition. */
export function mayHold(chunk: ChunkStatistics, leaf: Leaf, type: ColumnType, condition: Condition): boolean {
  const { operator, value } = condition;
  const { min, max, nulls, entries } = chunk;
  if (leaf.statistics === 'doubtful') return true;
  const mayBeNull = leaf.definition > 0 && nulls !== 0;
  if (mayBeNull && meets(null, condition)) return true;
  if (mayBeNull && nulls === entries && min === undefined) return false;
  if (min === undefined || max === undefined || type.order === undefined) return true;
  if (type.order === 'utf8') return mayLieWithinText(min, max, operator, value);
  if (type.order === 'floats' && operator === '!==') return true;
  const [least, greatest] = [valueOf(min, leaf, type), valueOf(max, leaf, type)];
  if (least === undefined || greatest === undefined || least > greatest) return true;
  return mayLieWithin(least, greatest, operator, value);
}
