// What a compiled loop may ask of a reader, which then gives batches in place of records.
import type { Batch } from '@tsrdd/records';

/** What a reader gives at a time. It is a batch only in answer to a request. */
export type Chunk = unknown[] | Batch;

/** A field of a table, as the planner found it in all the files. */
export interface ColumnInfo {
  readonly name: string;
  /** A vector holds a date as its time. A `primitive` is a bigint, or always null. */
  readonly holds: 'number' | 'string' | 'boolean' | 'primitive' | 'date' | 'object';
  /** By the files' own account, which a loop must still check. */
  readonly hasNulls: boolean;
}

/**
 * One column of a batch. With no `field`, it is the text of the whole row.
 * - `text`: where each cell is.
 * - `number`: each cell as its column's type has it, or as a plain number if it has none. NaN leaves it to JavaScript.
 * - `cells`: the addresses of the words that hold the ends of each row's first and last cells.
 * - `value`: of a format that stores columns, a value or null for each row.
 */
export interface ColumnRequest {
  readonly field?: string;
  readonly as: 'text' | 'number' | 'cells' | 'value';
}

/** Fields of some JSON, each after its parent. The scanner fills a slot for each. */
type Paths = readonly (readonly string[])[];

export type Request = { readonly columns: readonly ColumnRequest[] } & (
  | { readonly format: 'columns' }
  | { readonly format: 'json'; readonly paths: Paths }
  /** Its fields are the numbers of the parts between the `separator` bytes. `paths` are of JSON that the loop parses. */
  | { readonly format: 'text'; readonly separator?: number; readonly paths: Paths }
  /** A file is not scanned if it lacks a `required` column, or has other `names` than these. */
  | { readonly format: 'csv'; readonly required: readonly string[]; readonly names?: readonly string[] }
);
