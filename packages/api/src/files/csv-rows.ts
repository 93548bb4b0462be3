// The types of the rows of CSV files, and of copies of them.
import type { Tuple } from '../types.js';
import type { CellOf } from './column-types.js';

/** The typed columns `C`, the `lineField` if its name is known, and any other column as a string. */
export type CsvRow<C, Missing = never, Line extends string = string> = {
  -readonly [Name in keyof C]: CellOf<C[Name]> | Missing;
} & (string extends Line ? unknown : Record<Line, number>) &
  Record<string, string | Missing> &
  FromCsv;

export type CsvCell<C> = string | CellOf<C[keyof C]>;

// oxlint-disable-next-line typescript/no-explicit-any -- only `any` leaves such a type assignable both ways
type Unchecked = any;

/**
 * No row has this field. TypeScript drops the index signature from `{ ...row, total }`, but keeps the field, by which
 * `map` knows such a copy.
 */
type FromCsv = { '(other columns)'?: Unchecked };

type IsCsvCopy<U> = string extends keyof U ? false : keyof FromCsv extends keyof U ? true : false;

/** Only `unknown` if `U` is a copy of a row, or is not inferred yet. */
export type IfCsvCopy<U> = unknown extends U ? unknown : IsCsvCopy<U> extends true ? unknown : never;

/** Likewise, for a pair whose value is such a copy. */
export type IfCsvCopyPair<U extends Tuple> = Tuple extends U
  ? unknown
  : U extends [unknown, infer Value]
    ? IsCsvCopy<Value> extends true
      ? unknown
      : never
    : never;

/** The other columns are `any`: if they were strings, no object with a number in it could be given as such a record. */
export type WithOtherColumns<U> = U extends [infer Key, infer Value]
  ? [Key, WithOtherColumns<Value>]
  : IsCsvCopy<U> extends true
    ? U & Record<string, Unchecked>
    : U;
