// What a file's path adds to its records: the keys of its `key=value` folders, and the path itself.
import { TsrddError, type ParquetOptions } from '@tsrdd/api';
import { describe, describeRecord, type FileSource, type Wanted } from '@tsrdd/api/internal';
import { numberOf, timeOf, type FolderField, type KeyType } from '../fs/hive.js';
import { clausesOf, passes } from '../read/conditions.js';
import type { ListedFile } from '../read/directories.js';
import type { InputFile } from '../read/input-file.js';
import type { Chunks } from '../read/reader.js';
import type { Chunk } from '../read/request.js';
import type { FileRange } from '../read/splits.js';
import { readFormatOf } from './registry.js';

/** Outside CSV, `types` can only mean the keys of folders. */
export function checkFolderTypes(source: FileSource, inputs: readonly ListedFile[]): void {
  if (readFormatOf(source).hasCells || source.types === undefined || inputs.length === 0) return;
  const keys = new Set(inputs.flatMap(({ folders = [] }) => folders.map(([key]) => key)));
  const unknown = Object.keys(source.types).find((name) => !keys.has(name));
  if (unknown === undefined) return;
  throw new TsrddError(
    'INVALID_ARGUMENT',
    `types names ${describe(unknown)}, but here it is only for the keys of key=value folders, which are: ${[...keys].join(', ') || 'none'}.`,
  );
}

/** Whether it takes Parquet's options, as every format that stores columns does. */
function storesColumns(source: FileSource): source is FileSource & ParquetOptions {
  return readFormatOf(source).storesColumns === true;
}

/** `columns` and `bigints` may name what paths add, which the reader is not to look for in the files. */
export function withoutPathFields(source: FileSource, inputs: readonly ListedFile[]): FileSource {
  if (!storesColumns(source)) return source;
  const added = new Set([
    source.pathField,
    ...inputs.flatMap(({ folders = [] }) => folders.map(([key]) => key)),
  ]);
  const stored = (names: readonly string[]): string[] => names.filter((name) => !added.has(name));
  const { columns, bigints }: ParquetOptions = source;
  const options = {
    columns: columns && stored(columns),
    bigints: typeof bigints === 'object' ? stored(bigints) : bigints,
  };
  return { ...source, ...options } as FileSource;
}

/** The keys of folders are columns like any other, which `columns` may leave out. */
export function chosenFolders({ folders }: FileRange, source: FileSource): FileRange['folders'] {
  const columns = storesColumns(source) ? source.columns : undefined;
  return folders?.filter(([key]) => columns?.includes(key) ?? true);
}

export function folderTypeOf(
  key: string,
  source: FileSource,
): NonNullable<FileSource['types']>[string] | undefined {
  if (source.types !== undefined && Object.hasOwn(source.types, key)) return source.types[key];
  return 'bigints' in source && Array.isArray(source.bigints) && source.bigints.includes(key)
    ? 'bigint'
    : undefined;
}

async function valueOf([key, text]: FolderField, source: FileSource, file: InputFile): Promise<unknown> {
  const type = folderTypeOf(key, source);
  if (text === null || type === undefined) return text;
  // DuckDB up to 1.4 writes a null so. As a string, it may be just that.
  if (text === 'NULL' && type !== 'string' && type !== 'string?') return null;
  const column = (await import('../csv/cell-types.js')).cellType(key, type, {}, file.warn);
  const value = column.convert(text);
  if (value !== undefined) return value;
  if ('nullValues' in source && source.nullValues?.includes(text)) return null;
  throw file.malformed(`is in a folder that does not fit types: ${column.problemWith(text)}`);
}

/** The warning for a key whose values are known to be of another type. */
export function readAsString(key: string, type: KeyType): string {
  const property = /^[a-z_$][\w$]*$/i.test(key) ? key : JSON.stringify(key);
  const trap = type === 'boolean' ? ", and 'false' is truthy" : '';
  return (
    `The folder key ${describe(key)} stands for a ${type}, but is read as a string${trap}. ` +
    `Pass types: { ${property}: '${type}' }, or 'string' to keep it so.`
  );
}

/** The nanoseconds since midnight or since 1970 that a time of day or a date names, if `text` is one. */
function nanosecondsOf(text: string): bigint | undefined {
  const whole = text.replace(/\.\d+/, '');
  const time = timeOf(/^\d\d:/.test(whole) ? `1970-01-01T${whole}` : whole);
  const fraction = /\.(\d{1,9})/.exec(text)?.[1] ?? '';
  return Number.isNaN(time) ? undefined : BigInt(time) * 1_000_000n + BigInt(fraction.padEnd(9, '0'));
}

/** In nanoseconds: a day, a millisecond, a microsecond and a nanosecond. Stored dates and times count in these. */
const UNITS = [86_400_000_000_000n, 1_000_000n, 1000n, 1n];

/** Whether a record's own value says what its folder does, as `2024` does of `year=2024`. */
export function agrees(own: unknown, text: string | null, value: unknown): boolean {
  if (own === null || own === undefined || text === null)
    return value === null ? (own ?? '') === '' : text === '';
  if (own instanceof Date)
    return [Number(value), Date.parse(text), timeOf(text) || Date.parse(`${text}Z`)].includes(own.getTime());
  const spelt = typeof own === 'object' ? undefined : `${own as string}`;
  if (spelt === text || own === value || (text.trim() !== '' && Number(spelt) === Number(text))) return true;
  if (typeof own === 'boolean') return spelt === text.toLowerCase();
  if (typeof own !== 'number' && typeof own !== 'bigint') return false;
  // A 32-bit float's folder has only the digits that tell it from other such floats.
  if (own === Math.fround(numberOf(text)) || (Number.isNaN(own) && /^nan$/i.test(text))) return true;
  const time = nanosecondsOf(text);
  return (
    time !== undefined && Number.isInteger(Number(own)) && UNITS.some((unit) => BigInt(own) * unit === time)
  );
}

export function setField(record: object, name: string, value: unknown): void {
  if (name !== '__proto__') (record as Record<string, unknown>)[name] = value;
  else Object.defineProperty(record, name, { value, enumerable: true, writable: true, configurable: true });
}

function fieldAdder(
  file: InputFile,
  folders: readonly FolderField[],
  values: readonly unknown[],
  source: FileSource,
): (record: unknown) => unknown {
  const { pathField } = source;
  const { hasCells } = readFormatOf(source);
  const path = file.shownPath;
  const valueAt = (i: number): unknown => (values[i] instanceof Date ? new Date(values[i]) : values[i]);
  // The planner has warned of the types of stored columns.
  const unwarned = new Set(
    storesColumns(source) ? [] : folders.filter(([key]) => folderTypeOf(key, source) === undefined),
  );
  const check = (own: unknown, i: number): void => {
    const [key, text] = folders[i];
    if (!agrees(own, text, values[i]))
      throw file.malformed(
        `has a record whose ${describe(key)} is not its folder's, ${describe(text)}. Name the files with a glob, ` +
          "such as */*, to read them without their folders' keys.",
      );
    const type = typeof own;
    if ((type === 'number' || type === 'boolean') && unwarned.delete(folders[i]))
      file.warn(readAsString(key, type));
  };
  return (record) => {
    if (Array.isArray(record) && hasCells) {
      for (let i = 0; i < values.length; i++) record.push(valueAt(i));
      if (pathField !== undefined) record.push(path);
      return record;
    }
    if (typeof record !== 'object' || record === null || Array.isArray(record)) {
      const field = describe(pathField ?? folders[0][0]);
      throw file.malformed(
        `has the record ${describeRecord(record)}, which is not an object, so it cannot take the field ${field}.`,
      );
    }
    for (let i = 0; i < values.length; i++) {
      const [key] = folders[i];
      if (Object.hasOwn(record, key)) check((record as Record<string, unknown>)[key], i);
      setField(record, key, valueAt(i));
    }
    if (pathField === undefined) return record;
    if (Object.hasOwn(record, pathField))
      throw new TsrddError(
        'INVALID_ARGUMENT',
        `${file.path} has a field ${describe(pathField)} of its own. Choose another pathField.`,
      );
    setField(record, pathField, path);
    return record;
  };
}

export function mapChunks(chunks: Chunks, change: (chunk: Chunk) => Chunk): Chunks {
  function* now(all: Iterable<Chunk>): Generator<Chunk> {
    for (const chunk of all) yield change(chunk);
  }
  async function* later(): AsyncGenerator<Chunk> {
    for await (const chunk of chunks) yield change(chunk);
  }
  return Symbol.iterator in chunks ? now(chunks) : later();
}

export function hasPathFields({ folders }: FileRange, { pathField, withPath }: FileSource): boolean {
  return withPath === true || pathField !== undefined || (folders !== undefined && folders.length > 0);
}

/** False if the keys of its folders show that no record of the file is wanted. */
export async function foldersMeet(
  wanted: Wanted,
  file: InputFile,
  { folders = [] }: FileRange,
  source: FileSource,
): Promise<boolean> {
  for (const clause of clausesOf(wanted)) {
    const folder = folders.find(([key]) => key === clause[0].field);
    if (folder !== undefined && !passes(await valueOf(folder, source, file), [clause])) return false;
  }
  return true;
}

export interface PathFields {
  readonly path: string;
  /** Of each folder. */
  readonly values: readonly unknown[];
  /** Gives the record with them. */
  readonly add: (record: unknown) => unknown;
}

export async function pathFieldsOf(
  file: InputFile,
  { folders = [] }: FileRange,
  source: FileSource,
): Promise<PathFields> {
  const path = file.shownPath;
  if (source.withPath) return { path, values: [], add: (line) => [path, line] };
  const values = await Promise.all(folders.map((field) => valueOf(field, source, file)));
  return { path, values, add: fieldAdder(file, folders, values, source) };
}
