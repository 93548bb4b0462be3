// What the driver's half of the compiler hands to the workers' half. All of it is plain data.
import type { Request } from '@tsrdd/io/worker';
import type { Instruction } from '@tsrdd/kernels';
import type { Arrangement, FormTree, NeverAdded, Reads, ValueType } from '@tsrdd/records';

/** How a worker finds its own copy of something that a function captured. */
export interface CaptureRoute {
  /** The number of an earlier route or, for `step`, of a function. */
  readonly from: number;
  readonly via: 'step' | 'variable' | 'field' | 'class' | 'parent';
  readonly key?: string | number;
  /** The primitive that the code takes it for. */
  readonly constant?: readonly [unknown];
  /** The source of the function that the code takes it for. */
  readonly source?: string;
}

export interface CompiledCode {
  /** Evaluates to a function that takes the runtime's functions by name, and gives the loop. */
  readonly code: string;
  readonly captures: readonly CaptureRoute[];
}

/** One of the forms in which a loop puts records into columns. */
export interface PairForm {
  /** None, for a table that has no keys. */
  readonly key: readonly Instruction[];
  /** For a fold, if the key is an object: its fields in their own order. */
  readonly keyNames?: readonly string[];
  /** For a table: the form of the value, and how each of its cells is encoded. */
  readonly value?: { readonly tree: FormTree; readonly cells: readonly (readonly Instruction[])[] };
}

/** The kind of sink to which a loop can hand records as columns, and their forms. */
export type LoopOutput = { readonly forms: readonly PairForm[] } & (
  | { readonly sink: 'fold' }
  /** With `copiesCells`, some cells are those that it read, and may name any shape that those do. */
  | { readonly sink: 'table'; readonly isKeyed: boolean; readonly copiesCells: boolean }
);

/** One cell of the rows that have one form, on one side of a `TableRequest`. The side after the last is the keys. */
export interface CellRequest {
  readonly side: number;
  readonly form: number;
  readonly cell: number;
  readonly as: 'number' | 'text' | 'encoded';
}

/** What a loop reads of a shuffle, a cache or an operator on those. */
export interface TableRequest {
  readonly format: 'table';
  readonly arrangement: Arrangement;
  /** For each side, the forms that it knows. With none, it has that side's values built whole. */
  readonly forms: readonly (readonly FormTree[])[];
  readonly cells: readonly CellRequest[];
}

/** Some first steps after a source of batches, as `run(task, batch, from, to)`. */
export interface CompiledLoop extends CompiledCode {
  readonly steps: number;
  /** What it reads: columns of a file or of a table, or the results of a fold whose states have these types. */
  readonly request:
    | Request
    | TableRequest
    | { readonly format: 'pairs'; readonly types: readonly ValueType[] };
  readonly pairs?: LoopOutput;
}

/** What the driver has found out about one fold. */
export interface FoldPlan {
  /** Of the values that reach it as columns. */
  readonly valueTypes: readonly ValueType[];
  /** Of its states, if its functions are compiled for those values. */
  readonly stateTypes?: readonly ValueType[];
  /**
   * `fold(captures, states, values, ids, from, to)`, which returns the first row that it leaves to the user's function.
   * The functions of its captures are the fold's `create` and `add`.
   */
  readonly loop?: CompiledCode;
  /** Present if `add` only picks one of two records, and no typed column reaches it: what it reads of them. */
  readonly picksBy?: Reads;
  /** Of `topByKey`: what its comparison reads of a value. By default, all. */
  readonly comparesBy?: Reads;
  /** The fields that no state can gain from `add`, whatever the values have. */
  readonly neverAdded?: NeverAdded;
}
