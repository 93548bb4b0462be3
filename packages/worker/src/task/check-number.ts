import { TsrddError } from '@tsrdd/api';
import { describeRecord } from '@tsrdd/api/internal';

const STRINGS =
  " Convert it with Number, or read it as one: csvFile takes types, and parquetFile { decimals: 'number' }.";

export function checkNumber(record: unknown): number {
  if (typeof record === 'number') return record;
  const advice = typeof record === 'string' ? STRINGS : '';
  throw new TsrddError('NOT_A_NUMBER', `it needs numbers, but met ${describeRecord(record)}.${advice}`);
}
