import { TsrddError } from '@tsrdd/api';
import { describe } from '@tsrdd/api/internal';
import { toJson } from '../write/stringify.js';

const INSTANT = /^[+-]?\d{4,6}-\d\d-\d\dT\d\d:\d\d:\d\d(?:\.\d+)?(?:Z|[+-]\d\d:\d\d)$/;

/**
 * What a value looks like in a text file or a CSV cell: the same on every machine, and never `[object Object]`.
 * `field` names it in errors, if it is part of a record.
 */
export function toText(value: unknown, maxDepth: number, field?: string): string {
  if (typeof value === 'string') return value;
  if (typeof value === 'number') return Object.is(value, -0) ? '-0' : String(value);
  if (typeof value === 'bigint' || typeof value === 'boolean') return String(value);
  if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value))
    throw new TsrddError(
      'UNSUPPORTED_VALUE',
      `${field ? `${field} is ${describe(value)}, which` : describe(value)} cannot be written as text. Map it to a string first.`,
    );
  if (value instanceof Date) return toJson(value, maxDepth, field && 'a cell', field).slice(1, -1);
  const { toString, toJSON } = value as { toString?: unknown; toJSON?: unknown };
  // The dates of packages such as dayjs and moment print without their milliseconds, and in the machine's time zone.
  const json: unknown = typeof toJSON === 'function' ? toJSON.call(value) : undefined;
  if (typeof json === 'string' && INSTANT.test(json)) return json;
  const hasOwnText =
    typeof toString === 'function' && toString !== Object.prototype.toString && !Array.isArray(value);
  return hasOwnText ? String(toString.call(value)) : toJson(value, maxDepth, field && 'a cell', field);
}
