// What the driver tells the task that reads part of a data file.
import type { Column } from './columns.js';
import type { VectorPlace } from './deletion-vectors.js';
import type { ColumnStatistics } from './statistics.js';

/** All the splits of a read share one. */
export interface TableLayout {
  readonly root: string;
  readonly version: number;
  /** Those that are read, in their order. */
  readonly columns: readonly Column[];
}

/** The arrays have a place for each of the table's `columns`. */
export interface FileLayout {
  readonly table: TableLayout;
  /** Undefined for a column that is stored in the file. */
  readonly partitionValues: readonly (string | null | undefined)[];
  readonly statistics: readonly (ColumnStatistics | undefined)[];
  readonly deletionVector: VectorPlace | undefined;
}
