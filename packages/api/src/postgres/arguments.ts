import { checkBoolean, checkPartitionCount, invalidArgument } from '../checks.js';
import { TsrddError } from '../errors.js';
import type { Origin } from '../events.js';
import { checkAll, checkedLater, checkNames, matching, type Checks } from '../files/option-checks.js';
import { PARQUET_OPTIONS } from '../files/parquet-options.js';
import type { PostgresSink, PostgresSource } from '../plan/postgres.js';
import type { PostgresOptions, PostgresSaveOptions } from './options.js';

/** An @ or # further on is part of a password that was not escaped, which would be shown as a host or a database. */
const URL_FORM = /^postgres(?:ql)?:\/\/[^/?#]*(?:[/?][^@#]*)?$/;
const TEXT = /^[^\0\p{Cs}]*$/u;
const checkText = matching(/^[^\0\p{Cs}]+$/u, 'a string that is not empty');

const { columns, bigints, decimals, timestamps } = PARQUET_OPTIONS;
const READ_OPTIONS: Checks<PostgresOptions> = {
  table: checkText,
  query: checkText,
  params: checkedLater,
  partitionBy: checkText,
  numPartitions: (origin, _, count) => checkPartitionCount(origin, count),
  columns,
  bigints,
  decimals,
  timestamps,
};
const SAVE_OPTIONS: Checks<PostgresSaveOptions> = {
  table: checkText,
  key: checkNames,
  overwrite: checkBoolean,
  round: checkBoolean,
  signal: checkedLater,
};

/** Unlike `invalidArgument`, it does not show what was given, which may hold a password. */
function refusal(origin: Origin, problem: string): TsrddError {
  return new TsrddError('INVALID_ARGUMENT', `${origin.operation}: ${problem}.`, origin);
}

function checkArguments<O extends object>(origin: Origin, url: string, options: O, checks: Checks<O>): O {
  const wanted = 'url must be a string such as postgres://user:password@host:5432/database';
  if (typeof url !== 'string') throw refusal(origin, `${wanted}, but its type is ${typeof url}`);
  if (!URL_FORM.test(url))
    throw refusal(origin, `${wanted}. Escape any / ? # or @ within its parts with encodeURIComponent`);
  if (typeof options !== 'object' || options === null)
    throw refusal(origin, "options must be an object, such as { table: 'orders' }");
  return checkAll(origin, options, checks);
}

/** In UTC. The server has no year 0, and takes no sign. */
function timeText(date: Date): string {
  const year = date.getUTCFullYear();
  const rest = date.toISOString().replace(/^[+-]?\d+/, '');
  return `${String(year > 0 ? year : 1 - year).padStart(4, '0')}${rest}${year > 0 ? '' : ' BC'}`;
}

function parameterText(origin: Origin, name: string, value: unknown): string | null {
  if (value === null || (typeof value === 'string' && TEXT.test(value))) return value;
  if (typeof value === 'number' || typeof value === 'bigint' || typeof value === 'boolean')
    return String(value);
  if (value instanceof Date && !Number.isNaN(value.getTime())) return timeText(value);
  if (value instanceof Uint8Array)
    return `\\x${Array.from(value, (byte) => byte.toString(16).padStart(2, '0')).join('')}`;
  if (!Array.isArray(value)) {
    const wanted =
      'null, a boolean, a number, a bigint, a string of valid text, a valid Date, bytes, or an array of those';
    throw invalidArgument(origin, name, wanted, value);
  }
  const items = Array.from(value, (item: unknown, i) => {
    const text = parameterText(origin, `${name}[${i}]`, item);
    return text === null ? 'NULL' : Array.isArray(item) ? text : `"${text.replace(/["\\]/g, '\\$&')}"`;
  });
  return `{${items.join()}}`;
}

export function postgresSource(origin: Origin, url: string, options: PostgresOptions): PostgresSource {
  const { params, ...given } = checkArguments(origin, url, options, READ_OPTIONS);
  if ((given.table === undefined) === (given.query === undefined))
    throw refusal(origin, 'options must have either table or query');
  if (params === undefined) return { ...given, url };
  if (given.query === undefined) throw refusal(origin, 'params needs query');
  if (!Array.isArray(params)) throw invalidArgument(origin, 'params', 'an array', params);
  return {
    ...given,
    url,
    params: Array.from(params, (value, i) => parameterText(origin, `params[${i}]`, value)),
  };
}

export function postgresSink(origin: Origin, url: string, options: PostgresSaveOptions): PostgresSink {
  const { signal: _, table, ...given } = checkArguments(origin, url, options, SAVE_OPTIONS);
  return { ...given, url, table: checkText(origin, 'table', table) };
}
