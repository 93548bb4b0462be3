// The structures of parquet.thrift, with the fields that tsrdd reads or writes.
import type { CompressionCodec, ConvertedType, Encoding, FieldRepetitionType, ParquetType } from 'hyparquet';
import * as names from 'hyparquet/src/constants.js';
import {
  binary,
  bool,
  enumOf,
  i32,
  i64,
  i8,
  listOf,
  string,
  structOf,
  withBytes,
  type Unnamed,
} from './compact.js';

export const MAGIC = 'PAR1';

export type Empty = Readonly<Record<never, never>>;
const EMPTY = structOf<Empty>({});

const PHYSICAL_TYPE = enumOf(names.ParquetTypes);
const ENCODING = enumOf(names.Encodings);

export type TimeUnit = 'milliseconds' | 'microseconds' | 'nanoseconds';

export interface TimeType {
  readonly isAdjustedToUTC: boolean;
  /** A union. */
  readonly unit: Readonly<Partial<Record<TimeUnit, Empty>>>;
}

const TIME_TYPE = structOf<TimeType>({
  isAdjustedToUTC: [1, bool],
  unit: [
    2,
    structOf<TimeType['unit']>({
      milliseconds: [1, EMPTY],
      microseconds: [2, EMPTY],
      nanoseconds: [3, EMPTY],
    }),
  ],
});

type PlainLogicalType =
  | ('STRING' | 'MAP' | 'LIST' | 'ENUM' | 'DATE' | 'NULL' | 'JSON' | 'BSON' | 'UUID' | 'FLOAT16')
  | ('VARIANT' | 'GEOMETRY' | 'GEOGRAPHY');

/** A union. One of a later version of the format has no member. */
export interface LogicalType extends Readonly<Partial<Record<PlainLogicalType, Empty>>> {
  readonly DECIMAL?: { readonly scale: number; readonly precision: number };
  readonly TIME?: TimeType;
  readonly TIMESTAMP?: TimeType;
  readonly INTEGER?: { readonly bitWidth: number; readonly isSigned: boolean };
}

const LOGICAL_TYPE = structOf<LogicalType>({
  STRING: [1, EMPTY],
  MAP: [2, EMPTY],
  LIST: [3, EMPTY],
  ENUM: [4, EMPTY],
  DECIMAL: [5, structOf({ scale: [1, i32], precision: [2, i32] })],
  DATE: [6, EMPTY],
  TIME: [7, TIME_TYPE],
  TIMESTAMP: [8, TIME_TYPE],
  INTEGER: [10, structOf({ bitWidth: [1, i8], isSigned: [2, bool] })],
  NULL: [11, EMPTY],
  JSON: [12, EMPTY],
  BSON: [13, EMPTY],
  UUID: [14, EMPTY],
  FLOAT16: [15, EMPTY],
  VARIANT: [16, EMPTY],
  GEOMETRY: [17, EMPTY],
  GEOGRAPHY: [18, EMPTY],
});

export interface SchemaElement {
  readonly type?: ParquetType | Unnamed;
  readonly typeLength?: number;
  readonly repetitionType?: FieldRepetitionType | Unnamed;
  readonly name: string;
  readonly numChildren?: number;
  readonly convertedType?: ConvertedType | Unnamed;
  readonly scale?: number;
  readonly precision?: number;
  readonly fieldId?: number;
  readonly logicalType?: LogicalType;
}

const SCHEMA_ELEMENT = structOf<SchemaElement>({
  type: [1, PHYSICAL_TYPE],
  typeLength: [2, i32],
  repetitionType: [3, enumOf(names.FieldRepetitionTypes)],
  name: [4, string],
  numChildren: [5, i32],
  convertedType: [6, enumOf(names.ConvertedTypes)],
  scale: [7, i32],
  precision: [8, i32],
  fieldId: [9, i32],
  logicalType: [10, LOGICAL_TYPE],
});

export interface Statistics {
  /** In the signed order of old writers. */
  readonly max?: Uint8Array;
  readonly min?: Uint8Array;
  readonly nullCount?: number;
  /** In the column's own order. */
  readonly maxValue?: Uint8Array;
  readonly minValue?: Uint8Array;
}

const STATISTICS = structOf<Statistics>({
  max: [1, binary],
  min: [2, binary],
  nullCount: [3, i64],
  maxValue: [5, binary],
  minValue: [6, binary],
});

export interface ColumnMetaData {
  readonly type: ParquetType | Unnamed;
  readonly encodings: readonly (Encoding | Unnamed)[];
  readonly pathInSchema: readonly string[];
  readonly codec: CompressionCodec | Unnamed;
  readonly numValues: number;
  readonly totalUncompressedSize: number;
  readonly totalCompressedSize: number;
  readonly dataPageOffset: number;
  readonly dictionaryPageOffset?: number;
  readonly statistics?: Statistics;
}

const COLUMN_META_DATA = structOf<ColumnMetaData>({
  type: [1, PHYSICAL_TYPE],
  encodings: [2, listOf(ENCODING)],
  pathInSchema: [3, listOf(string)],
  codec: [4, enumOf(names.CompressionCodecs)],
  numValues: [5, i64],
  totalUncompressedSize: [6, i64],
  totalCompressedSize: [7, i64],
  dataPageOffset: [9, i64],
  dictionaryPageOffset: [11, i64],
  statistics: [12, STATISTICS],
});

export interface ColumnChunk {
  readonly filePath?: string;
  readonly fileOffset: number;
  readonly metaData: ColumnMetaData;
}

const COLUMN_CHUNK = structOf<ColumnChunk>({
  filePath: [1, string],
  fileOffset: [2, i64],
  metaData: [3, COLUMN_META_DATA],
});

export interface RowGroup {
  readonly columns: readonly ColumnChunk[];
  /** Uncompressed. */
  readonly totalByteSize: number;
  readonly numRows: number;
}

export const ROW_GROUP = structOf<RowGroup>({
  columns: [1, listOf(COLUMN_CHUNK)],
  totalByteSize: [2, i64],
  numRows: [3, i64],
});

export interface FileMetaData {
  readonly version: number;
  readonly schema: readonly SchemaElement[];
  readonly numRows: number;
  readonly rowGroups: readonly (RowGroup & { readonly bytes?: Uint8Array })[];
  readonly keyValueMetadata?: readonly { readonly key: string; readonly value?: string }[];
  readonly createdBy?: string;
  /** Unions, whose one known member says that a column's bounds are in the order that its type defines. */
  readonly columnOrders?: readonly { readonly typeOrder?: Empty }[];
  readonly encryptionAlgorithm?: Empty;
}

export const FILE_META_DATA = structOf<FileMetaData>({
  version: [1, i32],
  schema: [2, listOf(SCHEMA_ELEMENT)],
  numRows: [3, i64],
  rowGroups: [4, listOf(withBytes(ROW_GROUP))],
  keyValueMetadata: [5, listOf(structOf({ key: [1, string], value: [2, string] }))],
  createdBy: [6, string],
  columnOrders: [7, listOf(structOf<{ typeOrder?: Empty }>({ typeOrder: [1, EMPTY] }))],
  encryptionAlgorithm: [8, EMPTY],
});

export interface DataPageHeader {
  readonly numValues: number;
  readonly encoding: Encoding | Unnamed;
  readonly definitionLevelEncoding: Encoding | Unnamed;
  readonly repetitionLevelEncoding: Encoding | Unnamed;
}

const DATA_PAGE_HEADER = structOf<DataPageHeader>({
  numValues: [1, i32],
  encoding: [2, ENCODING],
  definitionLevelEncoding: [3, ENCODING],
  repetitionLevelEncoding: [4, ENCODING],
});

interface DataPageHeaderV2 {
  readonly numValues: number;
  readonly encoding: Encoding | Unnamed;
  readonly definitionLevelsByteLength: number;
  readonly repetitionLevelsByteLength: number;
  readonly isCompressed?: boolean;
}

const DATA_PAGE_HEADER_V2 = structOf<DataPageHeaderV2>({
  numValues: [1, i32],
  encoding: [4, ENCODING],
  definitionLevelsByteLength: [5, i32],
  repetitionLevelsByteLength: [6, i32],
  isCompressed: [7, bool],
});

export interface PageHeader {
  readonly type: (typeof names.PageTypes)[number] | Unnamed;
  readonly uncompressedPageSize: number;
  readonly compressedPageSize: number;
  readonly crc?: number;
  readonly dataPageHeader?: DataPageHeader;
  readonly dictionaryPageHeader?: { readonly numValues: number; readonly encoding: Encoding | Unnamed };
  readonly dataPageHeaderV2?: DataPageHeaderV2;
}

export const PAGE_HEADER = structOf<PageHeader>({
  type: [1, enumOf(names.PageTypes)],
  uncompressedPageSize: [2, i32],
  compressedPageSize: [3, i32],
  crc: [4, i32],
  dataPageHeader: [5, DATA_PAGE_HEADER],
  dictionaryPageHeader: [7, structOf({ numValues: [1, i32], encoding: [2, ENCODING] })],
  dataPageHeaderV2: [8, DATA_PAGE_HEADER_V2],
});

/** The bits that a level or an index up to `max` takes. */
export function bitWidthOf(max: number): number {
  return 32 - Math.clz32(max);
}
