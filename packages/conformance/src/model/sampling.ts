import { group, identity, index } from './equality.js';
import { sorted } from './order.js';
import { DRIVER, generator, poisson, type Draw } from './random.js';
import { each, recordsOf, times, within, type Pairs, type ModelRdd } from './model-rdd.js';

type Fractions = ReadonlyMap<unknown, number> | Readonly<Record<string, number>>;

/** Repeats each record as often as its partition's counter says. */
function resample<T>(
  input: ModelRdd<T>,
  seed: number,
  counter: (draw: Draw, p: number) => (record: T) => number,
): ModelRdd<T> {
  return within(input, (records, p) => {
    const copies = counter(generator(seed, p), p);
    return records.flatMap((record) => times(copies(record), () => record));
  });
}

function copiesAt(rate: number, withReplacement: boolean, draw: Draw): number {
  return withReplacement ? poisson(draw, rate) : Number(draw() < rate);
}

function ratesOf(fractions: Fractions): (key: unknown) => number {
  const rates = index(fractions instanceof Map ? [...fractions] : Object.entries(fractions));
  return (key) => rates(key)[0] as number;
}

/** Picks `needed` of `count` items. Each call answers how often the next item is picked. */
function picker(needed: number, count: number, withReplacement: boolean, draw: Draw): () => number {
  const positions = withReplacement ? times(needed, () => Math.floor(draw() * count)) : [];
  let [seen, taken] = [0, 0];
  return () => {
    const copies = withReplacement
      ? positions.filter((position) => position === seen).length
      : Number(draw() * (count - seen) < needed - taken);
    seen += 1;
    taken += copies;
    return copies;
  };
}

export const sampling = {
  sample(input: ModelRdd, withReplacement: boolean, fraction: number, seed = 0): ModelRdd {
    return resample(input, seed, (draw) => () => copiesAt(fraction, withReplacement, draw));
  },
  sampleByKey(input: Pairs, withReplacement: boolean, fractions: Fractions, seed = 0): Pairs {
    const rateOf = ratesOf(fractions);
    return resample(
      input,
      seed,
      (draw) =>
        ([key]) =>
          copiesAt(rateOf(key), withReplacement, draw),
    );
  },
  sampleByKeyExact(input: Pairs, withReplacement: boolean, fractions: Fractions, seed = 0): Pairs {
    const rateOf = ratesOf(fractions);
    const onDriver = generator(seed, DRIVER);
    const shares = input.partitions.map(() => new Map<string, { needed: number; count: number }>());
    const homes = recordsOf(each(input, (pairs, p) => pairs.map(([key]) => [key, p] as const)));
    for (const [key, places] of group(homes)) {
      const next = picker(Math.ceil(places.length * rateOf(key)), places.length, withReplacement, onDriver);
      for (const p of places as number[]) {
        const { needed, count } = shares[p].get(identity(key)) ?? { needed: 0, count: 0 };
        shares[p].set(identity(key), { needed: needed + next(), count: count + 1 });
      }
    }
    return resample(input, seed, (draw, p) => {
      const pickers = new Map<string, () => number>();
      return ([key]) => {
        const id = identity(key);
        const { needed, count } = shares[p].get(id)!;
        if (!pickers.has(id)) pickers.set(id, picker(needed, count, withReplacement, draw));
        return pickers.get(id)!();
      };
    });
  },
};

export function randomSplit(input: ModelRdd, weights: readonly number[], seed = 0): ModelRdd[] {
  const sumOfFirst = (n: number): number => weights.slice(0, n).reduce((sum, weight) => sum + weight, 0);
  const edge = (i: number): number => sumOfFirst(i) / sumOfFirst(weights.length);
  const isIn = (i: number, u: number): boolean => edge(i) <= u && u < edge(i + 1);
  return weights.map((_, i) => resample(input, seed, (draw) => () => Number(isIn(i, draw()))));
}

export function takeSample(input: ModelRdd, withReplacement: boolean, n: number, seed = 0): unknown[] {
  if (withReplacement) {
    const [records, draw] = [recordsOf(input), generator(seed, DRIVER)];
    return records.length === 0 ? [] : times(n, () => records[Math.floor(draw() * records.length)]);
  }
  const drawn = each(input, (records, p) => {
    const draw = generator(seed, p);
    return records.map((record) => ({ record, u: draw() }));
  });
  return sorted(recordsOf(drawn), (a, b) => a.u - b.u)
    .slice(0, n)
    .map(({ record }) => record);
}
