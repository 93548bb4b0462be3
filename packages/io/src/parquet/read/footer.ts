// What the driver keeps of each file's footer. There may be very many, so it keeps nothing for each column chunk.
import { Damage } from '../../bytes/byte-reader.js';
import type { InputFile } from '../../read/input-file.js';
import { readStruct } from '../format/compact.js';
import { FILE_META_DATA, MAGIC, type FileMetaData } from '../format/thrift.js';
import { arrowColumnsOf } from './arrow-schema.js';
import { explain } from './faults.js';
import type { ByteRange } from './fetcher.js';
import { rangeIndexOf, type RangeIndex } from './pandas-index.js';
import { chunkOf, countOf } from './row-groups.js';
import { leavesOf, schemaOf, type ColumnNotes, type Field, type Group, type Leaf } from './schema.js';
import { hasSoundStatistics } from './statistics.js';

/** Its range is its part of the footer. */
export interface RowGroupSummary extends ByteRange {
  readonly rows: number;
  /** Of its chunks, as they are stored. */
  readonly size: number;
}

/** What a column may have, by the statistics. */
export const [HAS_NULLS, HAS_VALUES] = [1, 2];

export interface Footer {
  /** Files of one schema share it. */
  readonly schema: Group;
  /** Those that have rows. */
  readonly groups: readonly RowGroupSummary[];
  /** For each `Leaf.column`, the sum of `HAS_NULLS` and `HAS_VALUES` that applies. */
  readonly contents: Uint8Array;
  readonly index: RangeIndex | undefined;
  /** From the first of `groups` to the last, if there was room. */
  readonly bytes: Uint8Array | undefined;
}

const ENCRYPTED_MAGIC = 'PARE';
/** The footer's length, and the magic. */
const TRAILER = 8;
const MAX_FOOTER = 1024 ** 3;
/** Of all the footers of one read. Past it, each task fetches its own part. */
const MOST_KEPT_BYTES = 16 * 1024 ** 2;

function textOf({ keyValueMetadata }: FileMetaData, key: string): string {
  return keyValueMetadata?.find((entry) => entry.key === key)?.value ?? '';
}

function notesOf(metadata: FileMetaData): ColumnNotes[] {
  const primitives = metadata.schema.slice(1).filter(({ type, numChildren }) => type && !numChildren);
  const arrow = arrowColumnsOf(textOf(metadata, 'ARROW:schema'), primitives.length);
  return primitives.map((_, column) => {
    const { duration, isDictionary = false } = arrow?.[column] ?? {};
    if (!hasSoundStatistics(metadata.createdBy, isDictionary)) return { duration, statistics: 'doubtful' };
    return { duration, statistics: metadata.columnOrders?.[column]?.typeOrder ? 'ordered' : 'signed' };
  });
}

/** Reads the footers of one table. */
export class FooterReader {
  readonly #fields = new Map<string, { readonly id: number; readonly field: Field }>();
  readonly #schemas = new Map<string, Group>();
  #last = { key: '', schema: undefined as Group | undefined, leaves: [] as Leaf[] };
  #keptBytes = 0;

  async read(file: InputFile): Promise<Footer> {
    try {
      const { bytes, start } = await fetchFooter(file);
      const { struct } = readStruct(FILE_META_DATA, bytes);
      if (struct.encryptionAlgorithm !== undefined) throw encrypted(file);
      if (struct.schema === undefined || struct.rowGroups === undefined)
        throw new Damage('it lacks the schema or the row groups');
      return this.#summarise(struct, bytes, start);
    } catch (error) {
      throw explain(error, file, 'its footer');
    }
  }

  #summarise(metadata: FileMetaData, footer: Buffer, dataEnd: number): Footer {
    const { schema, leaves } = this.#schemaOf(metadata);
    const contents = new Uint8Array(leaves.length);
    const groups: RowGroupSummary[] = [];
    for (const { columns, numRows, bytes } of metadata.rowGroups) {
      const rows = countOf(numRows, "a row group's count of rows");
      if (columns?.length !== leaves.length) throw new Damage("a row group lacks the schema's columns");
      let size = 0;
      for (const leaf of leaves) {
        const { start, end, nulls, entries } = chunkOf(columns[leaf.column], leaf, rows, dataEnd);
        size += end - start;
        if (entries > 0 && leaf.definition > 0 && nulls !== 0) contents[leaf.column] |= HAS_NULLS;
        if (entries > 0 && (leaf.definition === 0 || nulls !== entries)) contents[leaf.column] |= HAS_VALUES;
      }
      const start = dataEnd + bytes!.byteOffset - footer.byteOffset;
      if (rows > 0) groups.push({ rows, size, start, end: start + bytes!.length });
    }
    const rows = groups.reduce((sum, group) => sum + group.rows, 0);
    const index = rangeIndexOf(textOf(metadata, 'pandas'), rows);
    const part =
      rows > 0 ? footer.subarray(groups[0].start - dataEnd, groups.at(-1)!.end - dataEnd) : undefined;
    const isKept = part !== undefined && this.#keptBytes + part.length <= MOST_KEPT_BYTES;
    if (isKept) this.#keptBytes += part.length;
    return { schema, groups, contents, index, bytes: isKept ? new Uint8Array(part) : undefined };
  }

  /** Schemas that differ in a few fields still share the others. */
  #schemaOf(metadata: FileMetaData): { schema: Group; leaves: readonly Leaf[] } {
    const notes = notesOf(metadata);
    const key = JSON.stringify([metadata.schema, notes]);
    if (key !== this.#last.key) {
      const own = schemaOf(metadata.schema, notes);
      const shared = own.fields.map((field) => {
        const text = JSON.stringify(field);
        if (!this.#fields.has(text)) this.#fields.set(text, { id: this.#fields.size, field });
        return this.#fields.get(text)!;
      });
      const ids = shared.map(({ id }) => id).join();
      if (!this.#schemas.has(ids))
        this.#schemas.set(ids, { ...own, fields: shared.map(({ field }) => field) });
      this.#last = { key, schema: this.#schemas.get(ids), leaves: leavesOf(own) };
    }
    return { schema: this.#last.schema!, leaves: this.#last.leaves };
  }
}

function encrypted(file: InputFile): Error {
  return file.malformed('is encrypted, and tsrdd cannot decrypt Parquet.');
}

async function notParquet(file: InputFile): Promise<Error> {
  if ((await file.slice(0, MAGIC.length)).toString('latin1') === MAGIC)
    return file.malformed('is cut short: it begins as a Parquet file, but has no footer.');
  return file.malformed(
    `is not a Parquet file: it ${file.size === 0 ? 'is empty' : `lacks the mark ${MAGIC}`}.`,
  );
}

export async function fetchFooter(file: InputFile): Promise<{ bytes: Buffer; start: number }> {
  // Enough for most footers, and little beside a column of the file.
  const guess = Math.min(file.size, Math.max(4096, Math.min(256 * 1024, file.size >>> 7)));
  let tail = await file.slice(file.size - guess, file.size);
  const magic = tail.subarray(-MAGIC.length).toString('latin1');
  if (magic === ENCRYPTED_MAGIC) throw encrypted(file);
  if (magic !== MAGIC || file.size < MAGIC.length + TRAILER) throw await notParquet(file);
  const length = tail.readUInt32LE(tail.length - TRAILER);
  const start = file.size - TRAILER - length;
  if (start < MAGIC.length || length > MAX_FOOTER) throw new Damage(`it claims ${length} bytes`);
  if (length + TRAILER > guess) tail = Buffer.concat([await file.slice(start, file.size - guess), tail]);
  return { bytes: tail.subarray(tail.length - TRAILER - length, -TRAILER), start };
}
