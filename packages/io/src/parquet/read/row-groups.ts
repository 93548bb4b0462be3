// Where the columns of each row group lie, and what their statistics say.
import { Damage } from '../../bytes/byte-reader.js';
import type { InputFile } from '../../read/input-file.js';
import { readStruct } from '../format/compact.js';
import { ROW_GROUP, type ColumnChunk, type RowGroup } from '../format/thrift.js';
import { explain, unknownFeature } from './faults.js';
import type { ByteRange } from './fetcher.js';
import type { RangeIndex } from './pandas-index.js';
import type { Group, Leaf } from './schema.js';

/** One column of one row group. */
export interface Chunk extends ByteRange {
  /** Of its pages, once decompressed. */
  readonly rawSize: number;
  /** Values, nulls and empty lists. */
  readonly entries: number;
  readonly codec: string;
  readonly nulls?: number;
  /** No value lies outside these, in the order of the column's type. They need not be values of the column. */
  readonly min?: Uint8Array;
  readonly max?: Uint8Array;
  /** In place of pages. */
  readonly range?: Omit<RangeIndex, 'name'>;
}

export interface RowGroupLayout {
  readonly rows: number;
  /** The number of its first row in the file. */
  readonly firstRow: number;
  /** By `Leaf.column`, for the leaves that were asked for. */
  readonly chunks: readonly Chunk[];
}

/** What the driver tells the task that reads a run of row groups. Its range is their part of the footer. */
export interface SplitLayout extends ByteRange {
  readonly schema: Group;
  /** That part, if the driver had room to keep it. */
  readonly bytes: Uint8Array | undefined;
  /** The number of the run's first row in the file. */
  readonly firstRow: number;
  readonly index: RangeIndex | undefined;
  /** A bit for each row of the file, which is set for those to leave out. */
  readonly deleted?: Uint8Array;
}

export function countOf(count: number, what: string): number {
  if (Number.isSafeInteger(count) && count >= 0) return count;
  throw new Damage(`${what} is ${count}`);
}

/** Whether the bounds of old writers, who compared everything as signed, hold for `leaf`. */
function isSigned({ physical, annotation }: Leaf): boolean {
  return (
    ['BOOLEAN', 'INT32', 'INT64', 'FLOAT', 'DOUBLE'].includes(physical) && annotation.name !== 'unsigned'
  );
}

/** `dataEnd` is where the footer starts, or any later place. */
export function chunkOf(
  { filePath, metaData }: ColumnChunk,
  leaf: Leaf,
  rows: number,
  dataEnd: number,
): Chunk {
  if (filePath) throw unknownFeature('columns that lie in other files');
  if (metaData?.type !== leaf.physical)
    throw new Damage(`a chunk of ${leaf.path} does not have that column's type`);
  const entries = countOf(metaData.numValues, "a chunk's count of values");
  if (leaf.repetition === 0 ? entries !== rows : entries < rows)
    throw new Damage(`a row group has ${rows} rows, but ${entries} values of ${leaf.path}`);
  // Writers put 0 for a page that is not there.
  const offsets = [metaData.dataPageOffset, metaData.dictionaryPageOffset ?? 0].filter(
    (offset) => offset > 0,
  );
  const start = entries === 0 ? 0 : Math.min(...offsets);
  const end = entries === 0 ? 0 : start + countOf(metaData.totalCompressedSize, "a chunk's size");
  if (end > dataEnd) throw new Damage(`a chunk of ${leaf.path} lies outside the file`);
  const { nullCount, min, max, minValue, maxValue } = metaData.statistics ?? {};
  const isOld = maxValue === undefined && isSigned(leaf);
  const isOrdered = maxValue !== undefined && leaf.statistics === 'ordered';
  return {
    start,
    end,
    rawSize: metaData.totalUncompressedSize,
    entries,
    codec: metaData.codec,
    nulls: nullCount,
    min: isOld ? min : isOrdered ? minValue : undefined,
    max: isOld ? max : isOrdered ? maxValue : undefined,
  };
}

/** Those of a split that have rows. */
export async function rowGroupsOf(
  file: InputFile,
  layout: SplitLayout,
  leaves: readonly Leaf[],
): Promise<RowGroupLayout[]> {
  const { index } = layout;
  const groups: RowGroupLayout[] = [];
  let bytes = layout.bytes ?? (await file.slice(layout.start, layout.end));
  let { firstRow } = layout;
  const add = ({ columns, numRows: rows }: RowGroup): void => {
    const chunks: Chunk[] = [];
    for (const leaf of leaves) {
      const range = leaf.isIndex && { start: index!.start + firstRow * index!.step, step: index!.step };
      chunks[leaf.column] =
        range || leaf.constant
          ? { start: 0, end: 0, rawSize: 0, entries: rows, codec: 'UNCOMPRESSED', range }
          : chunkOf(columns[leaf.column], leaf, rows, layout.start);
    }
    if (rows > 0) groups.push({ rows, firstRow, chunks });
    firstRow += rows;
  };
  try {
    while (bytes.length > 0) {
      const { struct, length } = readStruct(ROW_GROUP, bytes);
      add(struct);
      bytes = bytes.subarray(length);
    }
  } catch (error) {
    throw explain(error, file, 'its footer');
  }
  return groups;
}
