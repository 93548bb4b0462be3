// Dates and times. A bigint counts from 1970, as the reader gives it, and a time with no zone is in UTC.
import {
  DAY,
  ENDLESS_DAYS,
  ENDLESS_MICROSECONDS,
  EPOCH_DAYS,
  EPOCH_MICROSECONDS,
  EPOCH_MILLISECONDS,
} from '../server/types.js';
import { putInt32, putInt64, ROUNDING_ADVICE, type Encoder } from './cells.js';

const ISO_8601 =
  /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d)(?:(:\d\d)(?:\.(\d{1,6})0*)?)?(?:Z|([+-]\d\d)(?::?(\d\d))?)?)?$/;
/** Milliseconds whose microseconds a number holds exactly. */
const MOST_EXACT = 9e12;

/** Since 1970. */
function microsecondsOf(value: unknown): bigint | undefined {
  if (value instanceof Date)
    return Number.isNaN(value.getTime()) ? undefined : BigInt(value.getTime()) * 1000n;
  const parts = typeof value === 'string' ? ISO_8601.exec(value) : null;
  if (parts === null) return undefined;
  const [, day, minute = '00:00', second = ':00', fraction = '', hours = '+00', minutes = '00'] = parts;
  const time = Date.parse(`${day}T${minute}${second}${hours}:${minutes}`);
  // JavaScript reads February 30 as a day of March.
  if (Number.isNaN(time) || new Date(day).getUTCDate() !== Number(day.slice(-2))) return undefined;
  return BigInt(time) * 1000n + BigInt(fraction.padEnd(6, '0'));
}

function daysOf(value: unknown): number {
  if (typeof value === 'bigint') return Number(value);
  if (value instanceof Date) return value.getTime() / DAY;
  const count = microsecondsOf(value);
  return count === undefined || count % BigInt(1000 * DAY) !== 0n ? NaN : Number(count / BigInt(1000 * DAY));
}

export const dateEncoder: Encoder = {
  holds: "a Date at midnight UTC, a string such as '2024-12-31', or a bigint of days",
  put(out, value) {
    if (typeof value === 'bigint' && ENDLESS_DAYS.includes(value)) return putInt32(out, Number(value));
    const days = daysOf(value) - EPOCH_DAYS;
    return Number.isInteger(days) && Math.abs(days) < 2 ** 31 - 1 && putInt32(out, days);
  },
};

/** The microseconds that a column's values are a multiple of. The modifier is the digits that it keeps of a second. */
function stepOf(modifier: number, round: boolean): [step: number, limit: string] {
  if (modifier < 0 || modifier >= 6 || round) return [1, ''];
  return [10 ** (6 - modifier), `, with at most ${modifier} digits of a second${ROUNDING_ADVICE}`];
}

export function timestampEncoder(modifier: number, round: boolean): Encoder {
  const [step, limit] = stepOf(modifier, round);
  return {
    holds: `a valid Date, an ISO 8601 string or a bigint of microseconds${limit}`,
    put(out, value) {
      const time = value instanceof Date ? value.getTime() - EPOCH_MILLISECONDS : NaN;
      if (step <= 1000 && Math.abs(time) < MOST_EXACT) return putInt64(out, 1000 * time);
      const count = typeof value === 'bigint' ? value : microsecondsOf(value);
      if (count === undefined) return false;
      if (ENDLESS_MICROSECONDS.includes(count)) return putInt64(out, count);
      const stored = count - EPOCH_MICROSECONDS;
      const [greatest, least] = ENDLESS_MICROSECONDS;
      return stored > least && stored < greatest && stored % BigInt(step) === 0n && putInt64(out, stored);
    },
  };
}

export function timeEncoder(modifier: number, round: boolean): Encoder {
  const [step, limit] = stepOf(modifier, round);
  return {
    holds: `the microseconds since midnight, or a string such as '23:59:30'${limit}`,
    put(out, value) {
      const given =
        typeof value === 'string' && !/[Z+-]/.test(value) ? microsecondsOf(`1970-01-01T${value}`) : value;
      const count = typeof given === 'number' || typeof given === 'bigint' ? Number(given) : NaN;
      return count >= 0 && count <= 1000 * DAY && count % step === 0 && putInt64(out, count);
    },
  };
}
