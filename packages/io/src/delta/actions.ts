// The entries of the log that a reader needs. Commits hold them as JSON Lines, and most checkpoints as Parquet.
import type { ParquetSource, Wanted } from '@tsrdd/api/internal';
import { isUtf8 } from 'node:buffer';
import type { FileState, Store } from '../fs/store.js';
import { InputFile, type ReadContext } from '../read/input-file.js';

/** An object in JSON, and a `Map` in Parquet. */
type Texts = Readonly<Record<string, string | null>> | ReadonlyMap<string, string | null>;
/** A number in JSON, and a bigint in Parquet. */
type Long = number | bigint;

export interface DeletionVector {
  readonly storageType: string;
  readonly pathOrInlineDv: string;
  readonly offset?: number | null;
  readonly sizeInBytes: number;
  readonly cardinality: Long;
}

export interface FileAction {
  readonly path: string;
  readonly deletionVector?: DeletionVector | null;
}

export interface Add extends FileAction {
  readonly size: Long;
  readonly modificationTime?: Long | null;
  readonly partitionValues?: Texts | null;
  readonly stats?: string | null;
  readonly stats_parsed?: object | null;
}

export interface Metadata {
  readonly format?: { readonly provider?: string } | null;
  readonly schemaString: string;
  readonly partitionColumns?: readonly string[] | null;
  readonly configuration?: Texts | null;
}

export interface Protocol {
  readonly minReaderVersion: number;
  readonly readerFeatures?: readonly string[] | null;
}

export interface Action {
  readonly add?: Add | null;
  readonly remove?: FileAction | null;
  readonly metaData?: Metadata | null;
  readonly protocol?: Protocol | null;
  readonly sidecar?: { readonly path: string; readonly sizeInBytes: Long } | null;
}

export function mapOf(texts: Texts | null | undefined): ReadonlyMap<string, string | null> {
  return texts instanceof Map ? texts : new Map(Object.entries(texts ?? {}));
}

/** A checkpoint's `remove` actions are only for the writers. */
const CHECKPOINTED: Wanted = {
  fields: ['add', 'metaData', 'protocol', 'sidecar'],
  subfields: [
    'path',
    'deletionVector',
    'size',
    'modificationTime',
    'partitionValues',
    'stats',
    'stats_parsed',
  ].map((field) => ['add', field]),
  conditions: [],
};

const LARGEST_VALUE = 1024 ** 3;

async function jsonActions(file: InputFile): Promise<Action[]> {
  const bytes = await file.slice(0, file.size);
  if (!isUtf8(bytes)) throw file.malformed('is not UTF-8, as a Delta log must be.');
  const actions: Action[] = [];
  for (let at = 0, line = 1; at < bytes.length; line++) {
    const end = bytes.indexOf(10, at) + 1 || bytes.length;
    const text = bytes.toString(undefined, at, (at = end)).trim();
    if (text === '') continue;
    try {
      if (!text.startsWith('{')) throw new Error('it is not an object');
      actions.push(JSON.parse(text) as Action);
    } catch (error) {
      throw file.malformed(
        `is damaged: line ${line} is no action of a Delta log (${(error as Error).message}).`,
        error,
      );
    }
  }
  if (actions.length === 0) throw file.malformed('is damaged: it is empty.');
  return actions;
}

async function parquetActions(file: InputFile): Promise<Action[]> {
  const [{ planFiles }, { readSplit }] = await Promise.all([
    import('../parquet/read/plan.js'),
    import('../parquet/read/read-split.js'),
  ]);
  const source: ParquetSource = { format: 'parquet', bigints: true };
  const actions: Action[] = [];
  for (const cut of (await planFiles([file], Infinity, source))[0])
    for await (const rows of await readSplit(file, { path: file.path, size: file.size, ...cut }, source))
      for (const row of rows as Action[]) actions.push(row);
  return actions;
}

export function actionsIn(
  store: Store,
  status: FileState & { readonly path: string },
  { limits }: ReadContext,
): Promise<Action[]> {
  // The user's limit is for records, and Parquet's warnings would be about the log's own columns.
  const context = { limits: { ...limits, maxRecordSize: LARGEST_VALUE }, wanted: CHECKPOINTED };
  const file = new InputFile(store, status, context);
  return file.path.endsWith('.json') ? jsonActions(file) : parquetActions(file);
}
