// Hive's names for the folders of a table, `key=value`, as Spark and DuckDB write and read them.
import { isHidden } from './paths.js';

const NULL = '__HIVE_DEFAULT_PARTITION__';
/** What Hive escapes, and what Windows does not allow in a name. */
// oxlint-disable-next-line no-control-regex -- they are what must be escaped
const UNSAFE = /[\x00-\x1f\x7f"#%'*/:=?\\{[\]^<>|]|[ .]$/g;

/** A folder's key and value. */
export type FolderField = readonly [key: string, value: string | null];

/** What the values of a key were before they became text. */
export type KeyType = 'string' | 'number' | 'bigint' | 'boolean' | 'date';

/** A date or a time as Spark, DuckDB, polars and tsrdd write them: its day, separator, time, fraction and zone. */
export const DATE_TIME =
  /^(\d{4}-\d\d-\d\d)(?:([ T])(\d\d:\d\d(?::\d\d)?)(\.\d+)?(Z|[+-]\d\d(?::?\d\d)?)?)?$/;

function percent(character: string): string {
  return `%${character.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`;
}

function escape(text: string): string {
  return text.replace(UNSAFE, percent);
}

/** Hive escapes characters, and DuckDB the bytes of their UTF-8. */
function unescape(text: string): string {
  return text.replace(/(?:%[\da-f]{2})+/gi, (run) => {
    try {
      return decodeURIComponent(run);
    } catch {
      return Buffer.from(run.replaceAll('%', ''), 'hex').toString('latin1');
    }
  });
}

/** As in Hive, an empty value cannot be told from `null`: Spark refuses a folder named `key=`. */
export function folderFor(key: string, value: string | null): string {
  const visibleKey = escape(key).replace(/^\./, percent);
  if (value === null || value === '') return `${visibleKey}=${NULL}`;
  // DuckDB takes NULL, in any case, for null too.
  const isLikeNull = value === NULL || /^null$/i.test(value);
  return `${visibleKey}=${isLikeNull ? value.replace(/^./, percent) : escape(value)}`;
}

/** As in Spark, `_id=1` does, though other names that start with `_` do not. */
export function holdsData(name: string): boolean {
  return !isHidden(name) || (name.startsWith('_') && name.includes('='));
}

/** NaN unless it is a number, as JavaScript or Python writes one. */
export function numberOf(text: string): number {
  return /^[+-]?(?:\.?\d[\d.e+-]*|inf|infinity)$/i.test(text)
    ? Number(text.replace(/inf.*/i, 'Infinity'))
    : NaN;
}

/** In milliseconds since 1970, and in UTC unless it names a zone. NaN for any other text. */
export function timeOf(text: string): number {
  const [, day, , time = '00:00', fraction = '', zone = 'Z'] = DATE_TIME.exec(text) ?? [];
  const offset = zone === 'Z' ? zone : `${zone.slice(0, 3)}:${zone.slice(3).replace(':', '') || '00'}`;
  return day === undefined ? NaN : Date.parse(`${day}T${time}${fraction}${offset}`);
}

/** Undefined for a name that is not `key=value`. */
export function parseFolder(name: string): FolderField | undefined {
  const at = name.indexOf('=');
  if (at < 1) return undefined;
  const value = name.slice(at + 1);
  return [unescape(name.slice(0, at)), value === NULL ? null : unescape(value)];
}
