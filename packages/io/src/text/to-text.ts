import { TsrddError } from '@tsrdd/api';
import { describeRecord } from '@tsrdd/api/internal';
import { toJson } from '../write/stringify.js';

const INSTANT = /^[+-]?\d{4,6}-\d\d-\d\dT\d\d:\d\d:\d\d(?:\.\d+)?(?:Z|[+-]\d\d:\d\d)$/;
const DAY = 86_400_000;
const TWO_DIGITS = Array.from({ length: 60 }, (_, i) => String(i).padStart(2, '0'));
// oxlint-disable-next-line typescript/unbound-method -- it is only compared
const { toJSON: dateToJson } = Date.prototype;

/** The day of the last date that was written, and its text up to the hour. */
let [lastDay, lastDayText] = [NaN, ''];

function isUsualDate(value: object): boolean {
  return value instanceof Date && value.toJSON === dateToJson && !Number.isNaN(value.getTime());
}

/** As `toISOString`, which takes several times as long. */
function isoText(date: Date): string {
  const time = date.getTime();
  const day = Math.floor(time / DAY);
  if (day !== lastDay) [lastDay, lastDayText] = [day, date.toISOString().slice(0, -'00:00:00.000Z'.length)];
  const milliseconds = (time - day * DAY) | 0;
  const seconds = (milliseconds / 1000) | 0;
  const minutes = (seconds / 60) | 0;
  const clock = `${TWO_DIGITS[(minutes / 60) | 0]}:${TWO_DIGITS[minutes % 60]}:${TWO_DIGITS[seconds % 60]}`;
  return `${lastDayText}${clock}.${String(1000 + (milliseconds % 1000)).slice(1)}Z`;
}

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
      `${field ? `${field} is ${describeRecord(value)}, which` : describeRecord(value)} cannot be written as text. Map it to a string first.`,
    );
  if (isUsualDate(value)) return isoText(value as Date);
  if (value instanceof Date) return toJson(value, maxDepth, field && 'a cell', field).slice(1, -1);
  const { toString, toJSON } = value as { toString?: unknown; toJSON?: unknown };
  // The dates of packages such as dayjs and moment print without their milliseconds, and in the machine's time zone.
  const json: unknown = typeof toJSON === 'function' ? toJSON.call(value) : undefined;
  if (typeof json === 'string' && INSTANT.test(json)) return json;
  const hasOwnText =
    typeof toString === 'function' && toString !== Object.prototype.toString && !Array.isArray(value);
  return hasOwnText ? String(toString.call(value)) : toJson(value, maxDepth, field && 'a cell', field);
}
