// What the driver's half of the compiler hands to the workers' half. All of it is plain data.
import type { Request } from '@tsrdd/io/worker';
import type { Instruction } from '@tsrdd/kernels';
import type { NeverAdded, ValueType } from '@tsrdd/records';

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

/** The header of an object, whose number only the shuffle knows: one with these `names`, or a row that is its text. */
export interface ShapeInstruction {
  readonly op: 'shape';
  readonly names?: readonly string[];
}

/** One of the forms in which a loop puts pairs into columns. */
export interface PairForm {
  readonly key: readonly Instruction[];
  /** For a fold, if the key is an object: its fields in their own order. */
  readonly keyNames?: readonly string[];
  /** For a shuffle. */
  readonly value?: readonly (Instruction | ShapeInstruction)[];
}

/** Some first steps after a source of batches, as `run(task, batch, from, to)`. */
export interface CompiledLoop extends CompiledCode {
  readonly steps: number;
  /** What it reads: columns of a file, or the results of a fold whose states have these types. */
  readonly request: Request | { readonly format: 'pairs'; readonly types: readonly ValueType[] };
  /** The kind of sink to which it can hand pairs as columns, and their forms. */
  readonly pairs?: { readonly sink: 'fold' | 'shuffle'; readonly forms: readonly PairForm[] };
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
  /** The fields that no state can gain from `add`, whatever the values have. */
  readonly neverAdded?: NeverAdded;
}
