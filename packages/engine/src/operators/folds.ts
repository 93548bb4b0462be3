import type { Combiner } from '@tsrdd/api/internal';
import { copier } from '../codec/values.js';
import { HyperLogLog } from '../statistics/hyper-log-log.js';
import type { Scope, UserFunction } from '../task/scope.js';

/** How the values of one key become one state. `add` may mutate the state. */
export interface Fold {
  readonly create: (value: unknown) => unknown;
  readonly add: (state: unknown, value: unknown) => unknown;
  /** Turns a final state into the result. */
  readonly finish?: (state: unknown) => unknown;
}

const same = (value: unknown): unknown => value;

/** Folds a partition's values. */
export function foldOfValues(combiner: Combiner, scope: Scope): Fold {
  switch (combiner.kind) {
    case 'reduce':
      return { create: same, add: scope.copyOf(combiner.fn) };
    case 'aggregate': {
      const zero = copier(combiner.zero, scope.task.codec.classes);
      const add = scope.copyOf(combiner.seqOp);
      return { create: (value) => add(zero(), value), add };
    }
    case 'custom':
      return { create: scope.copyOf(combiner.create), add: scope.copyOf(combiner.mergeValue) };
    case 'first':
      return { create: same, add: same };
    case 'count':
      return { create: () => 1, add: (count) => (count as number) + 1 };
    case 'distinctCount': {
      const counter = new HyperLogLog(combiner.precision, scope.task.codec);
      const add: UserFunction = (registers: Uint8Array, value) => counter.add(registers, value);
      return {
        create: (value) => add(counter.empty(), value),
        add,
        finish: HyperLogLog.estimate as UserFunction,
      };
    }
  }
}

/** Merges the states that `foldOfValues` left in earlier partitions. */
export function foldOfStates(combiner: Combiner, scope: Scope): Fold {
  switch (combiner.kind) {
    case 'reduce':
    case 'first':
      return foldOfValues(combiner, scope);
    case 'aggregate':
      return { create: same, add: scope.copyOf(combiner.combOp) };
    case 'custom':
      return { create: same, add: scope.copyOf(combiner.mergeCombiners) };
    case 'count':
      return { create: same, add: (a, b) => (a as number) + (b as number) };
    case 'distinctCount':
      return {
        create: same,
        add: HyperLogLog.merge as UserFunction,
        finish: HyperLogLog.estimate as UserFunction,
      };
  }
}
