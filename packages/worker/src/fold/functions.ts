import type { Combiner } from '@tsrdd/api/internal';
import type { FoldPlan } from '@tsrdd/compiler';
import { comparison, copier, type UnionVector } from '@tsrdd/records';
import { addNumber, HyperLogLog, mergeMoments, noMoments, toStats, type Moments } from '@tsrdd/stage';
import type { UnionRows } from '../batch/union.js';
import { checkNumber } from '../task/check-number.js';
import type { Scope, UserFunction } from '../task/scope.js';
import { topListLoop, topLists } from './top-lists.js';

/** How the values of one key become one state. `add` may mutate the state. */
export interface Fold {
  readonly create: (value: unknown) => unknown;
  readonly add: (state: unknown, value: unknown) => unknown;
  /** The source of both. Folds with equal texts share generated code. */
  readonly text: string;
  /** Turns a final state into the result. */
  readonly finish?: (state: unknown) => unknown;
  /** Its values are partial states, so a key's first is its state. */
  readonly merges?: boolean;
  readonly plan?: FoldPlan;
  /** The plan's loop, if it can be run. It returns the first row that it leaves to the functions. */
  readonly compiled?: (...args: LoopArguments) => number;
}

type LoopArguments = [states: UnionRows, values: UnionVector, ids: Int32Array, from: number, to: number];

type Top = Extract<Combiner, { kind: 'top' }>;

const same = (value: unknown): unknown => value;

function functionsOf(create: UserFunction, add: UserFunction, finish?: UserFunction): Fold {
  return { create, add, finish, text: `${create.toString()}\0${add.toString()}` };
}

/** With `merges`, the values are the states that earlier partitions left. */
export function foldOf(combiner: Combiner, merges: boolean, plan: FoldPlan | undefined, scope: Scope): Fold {
  if (combiner.kind === 'top') return topFold(combiner, merges, plan, scope);
  const fold = (merges ? foldOfStates : foldOfValues)(combiner, scope);
  type Loop = (captures: readonly unknown[], ...args: LoopArguments) => number;
  const loop = plan?.loop && scope.task.instantiate?.<Loop>(plan.loop, [fold.create, fold.add], 'fold');
  const compiled: Fold['compiled'] =
    loop && ((states, values, ids, from, to) => loop.run(loop.captures, states, values, ids, from, to));
  return { ...fold, merges, plan, compiled };
}

function topFold({ n, compare }: Top, merges: boolean, plan: FoldPlan | undefined, scope: Scope): Fold {
  const own = compare && scope.copyOf(compare);
  const [descending, text] = [comparison(own, false, scope.comparer), `${own?.toString()}`];
  const { add, merge, finish } = topLists(n, descending);
  const fold = merges
    ? functionsOf(same, merge, finish)
    : functionsOf((value) => add([], value), add, finish);
  const compiled = plan?.stateTypes && topListLoop(plan, merges, descending, text);
  return { ...fold, text: fold.text + text, merges, plan, compiled };
}

function foldOfValues(combiner: Exclude<Combiner, Top>, scope: Scope): Fold {
  switch (combiner.kind) {
    case 'reduce':
      return functionsOf(same, scope.copyOf(combiner.fn));
    case 'aggregate': {
      const zero = copier(combiner.zero, scope.task.codec.classes);
      const add = scope.copyOf(combiner.seqOp);
      return functionsOf((value) => add(zero(), value), add);
    }
    case 'custom':
      return functionsOf(scope.copyOf(combiner.create), scope.copyOf(combiner.mergeValue));
    case 'first':
    case 'firstRecord':
      return functionsOf(same, same);
    case 'stats': {
      const add = (moments: Moments, value: unknown): Moments => (
        addNumber(moments, checkNumber(value)),
        moments
      );
      return functionsOf((value) => add(noMoments(), value), add, toStats);
    }
    case 'count':
      return functionsOf(
        () => 1,
        (count: number) => count + 1,
      );
    case 'distinctCount': {
      const counter = new HyperLogLog(combiner.precision, scope.task.codec);
      const add = (registers: Uint8Array, value: unknown): Uint8Array => counter.add(registers, value);
      return functionsOf((value) => add(counter.empty(), value), add, HyperLogLog.estimate);
    }
  }
}

function foldOfStates(combiner: Exclude<Combiner, Top>, scope: Scope): Fold {
  switch (combiner.kind) {
    case 'reduce':
    case 'first':
    case 'firstRecord':
      return foldOfValues(combiner, scope);
    case 'stats':
      return functionsOf(same, mergeMoments, toStats);
    case 'aggregate':
      return functionsOf(same, scope.copyOf(combiner.combOp));
    case 'custom':
      return functionsOf(same, scope.copyOf(combiner.mergeCombiners));
    case 'count':
      return functionsOf(same, (a: number, b: number) => a + b);
    case 'distinctCount':
      return functionsOf(same, HyperLogLog.merge, HyperLogLog.estimate);
  }
}
