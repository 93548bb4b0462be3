import { TsrddError } from '@tsrdd/api';
import { describeRecord } from '@tsrdd/api/internal';

const STRINGS =
  " Convert it with Number, or read it as one: csvFile takes types, and parquetFile { decimals: 'number' }.";
const MISSING = ' Filter out the missing values first, or replace them, as with ?? 0.';

export function checkNumber(record: unknown): number {
  if (typeof record === 'number') return record;
  throw notANumber(record, '');
}

/** As `checkNumber`, for the value of a pair. */
export function checkNumberOfKey(value: unknown, keyOf: () => unknown): number {
  if (typeof value === 'number') return value;
  throw notANumber(value, ` for the key ${describeRecord(keyOf())}`);
}

function notANumber(value: unknown, where: string): TsrddError {
  const advice = typeof value === 'string' ? STRINGS : (value ?? null) === null ? MISSING : '';
  return new TsrddError(
    'NOT_A_NUMBER',
    `it needs numbers, but met ${describeRecord(value)}${where}.${advice}`,
  );
}
