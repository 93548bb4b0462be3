import { compareKeys } from '@tsrdd/api';
import { describeRecord, KeyMap, keysEqual, type EncodedValue, type Step } from '@tsrdd/api/internal';
import { decodeValue } from '@tsrdd/records';
import { countChanged, fractionOf, Random, type Numbering, type Quota } from '@tsrdd/stage';
import type { BoundStep } from '../flow/fuse.js';
import { RejectLog } from '../task/reject-log.js';
import type { Scope, UserFunction } from '../task/scope.js';

type Pair = [key: unknown, value: unknown];

/** Prepares a step for one partition. `data` is what the planner worked out for that partition. */
export function bindStep(step: Step, data: unknown, scope: Scope): BoundStep {
  const any = (form: BoundStep['form'], fn: UserFunction): BoundStep => ({
    form,
    fn,
    scope,
    needsPair: false,
  });
  const pairs = (form: BoundStep['form'], fn: UserFunction): BoundStep => ({
    form,
    fn,
    scope,
    needsPair: true,
  });
  const decode = <T>(snapshot: EncodedValue): T => decodeValue(snapshot, scope.task.codec.classes);
  switch (step.kind) {
    case 'map':
    case 'flatMap':
    case 'filter':
    case 'keyBy':
    case 'mapValues':
    case 'flatMapValues': {
      const takesValue = step.kind.endsWith('Values');
      return {
        ...(takesValue ? pairs : any)(step.kind, scope.copyOf(step.fn)),
        call: { ticket: step.fn.shipped, takesValue },
        rejects: step.rejects === undefined ? undefined : new RejectLog(scope, step.rejects),
      };
    }
    case 'keys':
      return pairs('map', (pair: Pair) => pair[0]);
    case 'values':
      return pairs('map', (pair: Pair) => pair[1]);
    case 'asKey':
      return any('map', (record) => [record, null]);
    case 'asValue':
      return any('map', (record) => [null, record]);
    case 'zipWithIndex':
    case 'zipWithUniqueId': {
      const [first, stride, records] = data as Numbering;
      let seen = 0;
      scope.finalCheck = () => {
        if (seen < (records ?? 0)) throw countChanged('records', records!);
      };
      return any('map', (record) => {
        if (seen === records) throw countChanged('records', records);
        return [record, first + stride * seen++];
      });
    }
    case 'sampleRange': {
      const random = new Random(step.seed, scope.partition);
      const { from, to } = step;
      return any('filter', () => {
        const draw = random.next();
        return from <= draw && draw < to;
      });
    }
    case 'samplePoisson': {
      const random = new Random(step.seed, scope.partition);
      return any('repeat', () => random.poisson(step.mean));
    }
    case 'sampleByKey': {
      const random = new Random(step.seed, scope.partition);
      const fractions = new KeyMap(decode<[unknown, number][]>(step.fractions));
      return pairs('repeat', ([key]: Pair) => {
        const fraction = fractionOf(fractions, key);
        return step.withReplacement ? random.poisson(fraction) : Number(random.next() < fraction);
      });
    }
    case 'sampleByKeyExact':
      return pairs(
        'repeat',
        exactSampler(
          decode(data as EncodedValue),
          step.withReplacement,
          new Random(step.seed, scope.partition),
          scope,
        ),
      );
    case 'filterByRange': {
      const [lower, upper] = decode<unknown[]>(step.bounds);
      return pairs('filter', ([key]: Pair) => compareKeys(key, lower) >= 0 && compareKeys(key, upper) <= 0);
    }
    case 'lookup': {
      const wanted = decode(step.key);
      return pairs('filter', (pair: Pair) => keysEqual(pair[0], wanted));
    }
  }
}

function exactSampler(
  quotas: Quota[],
  withReplacement: boolean,
  random: Random,
  scope: Scope,
): (pair: Pair) => number {
  const states = new KeyMap(
    quotas.map(([key, records, wanted]) => [
      key,
      { records, wanted, seen: 0, picks: new Map<number, number>() },
    ]),
  );
  const changed = (key: unknown): Error =>
    countChanged(`records of the key ${describeRecord(key)}`, states.get(key)?.records ?? 0);
  scope.finalCheck = () => {
    for (const [key, { seen, records }] of states) if (seen < records) throw changed(key);
  };
  return ([key]) => {
    const state = states.get(key);
    if (state === undefined || state.seen === state.records) throw changed(key);
    const position = state.seen++;
    if (withReplacement) {
      for (; state.wanted > 0; state.wanted--) {
        const pick = random.below(state.records);
        state.picks.set(pick, (state.picks.get(pick) ?? 0) + 1);
      }
      return state.picks.get(position) ?? 0;
    }
    if (random.next() * (state.records - position) >= state.wanted) return 0;
    state.wanted--;
    return 1;
  };
}
