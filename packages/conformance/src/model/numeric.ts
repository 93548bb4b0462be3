import type { Stats } from '@tsrdd/api';
import { recordsOf, times, type ModelRdd } from './model-rdd.js';

type Numbers = ModelRdd<number>;

interface Moments {
  readonly n: number;
  readonly mean: number;
  readonly m2: number;
}

const NONE: Moments = { n: 0, mean: 0, m2: 0 };

function add(before: Moments, x: number): Moments {
  const d = x - before.mean;
  const n = before.n + 1;
  const mean = before.mean + d / n;
  return { n, mean, m2: before.m2 + d * (x - mean) };
}

function merge(a: Moments, b: Moments): Moments {
  if (a.n === 0 || b.n === 0) return a.n === 0 ? b : a;
  const d = b.mean - a.mean;
  const n = a.n + b.n;
  return { n, mean: a.mean + (d * b.n) / n, m2: a.m2 + (b.m2 + (d * d * a.n * b.n) / n) };
}

function sum(input: Numbers): number {
  const total = (numbers: readonly number[]): number => numbers.reduce((a, b) => a + b, 0);
  return total(input.partitions.map(total));
}

function stats(input: Numbers): Stats {
  const { n, mean, m2 } = input.partitions.map((numbers) => numbers.reduce(add, NONE)).reduce(merge, NONE);
  const variance = n === 0 ? NaN : m2 / n;
  const sampleVariance = n <= 1 ? NaN : m2 / (n - 1);
  return {
    count: n,
    sum: sum(input),
    mean,
    min: recordsOf(input).reduce((a, b) => Math.min(a, b), Infinity),
    max: recordsOf(input).reduce((a, b) => Math.max(a, b), -Infinity),
    variance,
    stdev: Math.sqrt(variance),
    sampleVariance,
    sampleStdev: Math.sqrt(sampleVariance),
  };
}

function histogram(input: Numbers, buckets: number | readonly number[]): unknown {
  if (typeof buckets === 'number') {
    const { min, max } = stats(input);
    const edges = [...times(min === max ? 1 : buckets, (i) => min + (i * (max - min)) / buckets), max];
    return [edges, histogram(input, edges)];
  }
  const last = buckets.length - 2;
  const isIn = (x: number, i: number): boolean =>
    x >= buckets[i] && (x < buckets[i + 1] || (i === last && x === buckets[i + 1]));
  return times(last + 1, (i) => recordsOf(input).filter((x) => isIn(x, i)).length);
}

export const numeric = {
  sum,
  stats,
  histogram,
  mean: (input: Numbers): number => stats(input).mean,
  variance: (input: Numbers): number => stats(input).variance,
  stdev: (input: Numbers): number => stats(input).stdev,
  sampleVariance: (input: Numbers): number => stats(input).sampleVariance,
  sampleStdev: (input: Numbers): number => stats(input).sampleStdev,
};
