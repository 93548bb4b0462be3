import type { TimeUnit } from '../format/thrift.js';
import { int64At } from './decimals.js';
import { UnreadableColumn } from './faults.js';
import type { Stored } from './stored.js';

/** Reads a time in milliseconds. */
type TimeAt = (stored: Stored, index: number) => number;

export const DAY = 86_400_000;
export const LAST_DATE = 100_000_000 * DAY;
const JULIAN_EPOCH = 2_440_588;
const PER_MILLISECOND = { milliseconds: 1, microseconds: 1e3, nanoseconds: 1e6 };

function checked(time: number): number {
  if (Math.abs(time) <= LAST_DATE) return time;
  throw new UnreadableColumn("has a time that is beyond a Date's range. Pass timestamps: 'bigint'");
}

export const dateAt: TimeAt = ({ view }, index) => checked(view.getInt32(4 * index, true) * DAY);

/** Only Arrow counts in seconds. */
export const secondsAt: TimeAt = ({ view }, index) => checked(1000 * int64At(view, 8 * index));

/** Divides an int64 by `divisor`, rounding down. It takes the halves apart, so that no step rounds. */
function quotientAt(divisor: number, onRemainder: () => void): (view: DataView, at: number) => number {
  const [whole, spare] = [Math.floor(2 ** 32 / divisor), 2 ** 32 % divisor];
  return (view, at) => {
    const high = view.getInt32(at + 4, true);
    const rest = high * spare + view.getUint32(at, true);
    const quotient = Math.floor(rest / divisor);
    if (quotient * divisor !== rest) onRemainder();
    return high * whole + quotient;
  };
}

export function timestampAt(unit: TimeUnit, onDropped: () => void): TimeAt {
  const quotient = quotientAt(PER_MILLISECOND[unit], onDropped);
  return ({ view }, index) => checked(quotient(view, 8 * index));
}

/** An INT96 is the nanoseconds within a day, and then the Julian day. */
export function int96At(onDropped: () => void): TimeAt {
  const quotient = quotientAt(PER_MILLISECOND.nanoseconds, onDropped);
  return ({ view }, index) =>
    checked((view.getInt32(12 * index + 8, true) - JULIAN_EPOCH) * DAY + quotient(view, 12 * index));
}

/** Spark lets its microseconds wrap around as it writes the farthest years, and so they must here. */
export function int96NanosecondsAt({ view }: Stored, index: number): bigint {
  const days = BigInt(view.getInt32(12 * index + 8, true) - JULIAN_EPOCH);
  const within = view.getBigInt64(12 * index, true);
  return BigInt.asIntN(64, days * 86_400_000_000n + within / 1000n) * 1000n + (within % 1000n);
}

/** A TIMESTAMP of 12 bytes is a signed little-endian count of its unit. */
export function wideCountAt({ view }: Stored, index: number): bigint {
  return (BigInt(view.getInt32(12 * index + 8, true)) << 64n) + view.getBigUint64(12 * index, true);
}

export function wideTimestampAt(unit: TimeUnit, onDropped: () => void): TimeAt {
  const divisor = BigInt(PER_MILLISECOND[unit]);
  return (stored, index) => {
    const count = wideCountAt(stored, index);
    const rest = count % divisor;
    if (rest !== 0n) onDropped();
    return checked(Number(count / divisor) - Number(rest < 0n));
  };
}
