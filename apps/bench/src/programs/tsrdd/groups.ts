// db-benchmark's ten group questions, and three more on its table. Each is written as a user first would, and in a style of its own.
import type { Context, RDD } from 'tsrdd';
import { checksumOfGroups } from './checksum.js';

type Row = Record<'id1' | 'id2' | 'id3', string> & Record<'id4' | 'id5' | 'id6' | 'v1' | 'v2' | 'v3', number>;

/** Gives the figures of each group. */
type Question = (rows: RDD<Row>) => RDD<number[]>;

const addAll = (a: number[], b: number[]): number[] => a.map((x, i) => x + b[i]);

function mean(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

function median(values: readonly number[]): number {
  const sorted = [...values].sort((a, b) => a - b);
  const middle = Math.floor(sorted.length / 2);
  return sorted.length % 2 === 1 ? sorted[middle] : (sorted[middle - 1] + sorted[middle]) / 2;
}

function sampleDeviation(values: readonly number[]): number {
  const centre = mean(values);
  return Math.sqrt(values.reduce((sum, value) => sum + (value - centre) ** 2, 0) / (values.length - 1));
}

/** The sum of v1 by id1. */
const g1: Question = (rows) =>
  rows
    .map((row) => [row.id1, row.v1])
    .reduceByKey((a, b) => a + b)
    .map(([, sum]) => [sum]);

/** The sum of v1 by id1 and id2. */
const g2: Question = (rows) =>
  rows
    .keyBy((row) => `${row.id1}|${row.id2}`)
    .aggregateByKey(
      0,
      (sum, row) => sum + row.v1,
      (a, b) => a + b,
    )
    .map(([, sum]) => [sum]);

/** The sum of v1 and the mean of v3 by id3. */
const g3: Question = (rows) =>
  rows
    .map(({ id3, v1, v3 }) => [id3, { v1, v3, count: 1 }])
    .reduceByKey((a, b) => ({ v1: a.v1 + b.v1, v3: a.v3 + b.v3, count: a.count + b.count }))
    .mapValues(({ v1, v3, count }) => [v1, v3 / count])
    .values();

/** The means of v1, v2 and v3 by id4. */
const g4: Question = (rows) =>
  rows
    .map((row) => [row.id4, [1, row.v1, row.v2, row.v3] as number[]])
    .reduceByKey(addAll)
    .map(([, [count, ...sums]]) => sums.map((sum) => sum / count));

/** The sums of v1, v2 and v3 by id6. */
const g5: Question = (rows) =>
  rows
    .keyBy((row) => row.id6)
    .aggregateByKey(
      [0, 0, 0],
      (sums, row) => {
        sums[0] += row.v1;
        sums[1] += row.v2;
        sums[2] += row.v3;
        return sums;
      },
      addAll,
    )
    .values();

/** The median and the deviation of v3 by id4 and id5. */
const g6: Question = (rows) =>
  rows
    .map((row) => [[row.id4, row.id5], row.v3])
    .groupByKey()
    .map(([, values]) => [median(values), sampleDeviation(values)]);

/** The greatest v1 less the least v2, by id3. */
const g7: Question = (rows) =>
  rows
    .keyBy((row) => row.id3)
    .reduceByKey((a, b) => ({ ...a, v1: Math.max(a.v1, b.v1), v2: Math.min(a.v2, b.v2) }))
    .map(([, { v1, v2 }]) => [v1 - v2]);

/** The two largest v3 by id6. */
const g8: Question = (rows) =>
  rows
    .map((row) => [row.id6, row.v3])
    .aggregateByKey(
      [] as number[],
      (top, v) => [...top, v].sort((x, y) => y - x).slice(0, 2),
      (a, b) => [...a, ...b].sort((x, y) => y - x).slice(0, 2),
    )
    .values();

/** The squared correlation of v1 and v2 by id2 and id4. */
const g9: Question = (rows) =>
  rows
    .keyBy((row) => [row.id2, row.id4])
    .aggregateByKey(
      { n: 0, x: 0, y: 0, xx: 0, yy: 0, xy: 0 },
      (sums, { v1, v2 }) => {
        sums.n++;
        sums.x += v1;
        sums.y += v2;
        sums.xx += v1 * v1;
        sums.yy += v2 * v2;
        sums.xy += v1 * v2;
        return sums;
      },
      (a, b) => ({
        n: a.n + b.n,
        x: a.x + b.x,
        y: a.y + b.y,
        xx: a.xx + b.xx,
        yy: a.yy + b.yy,
        xy: a.xy + b.xy,
      }),
    )
    .map(([, { n, x, y, xx, yy, xy }]) => [(n * xy - x * y) ** 2 / ((n * xx - x * x) * (n * yy - y * y))]);

/** The sum of v3 and the count by all six ids, which leaves nearly every row in a group of its own. */
const g10: Question = (rows) =>
  rows
    .map((row) => [
      [row.id1, row.id2, row.id3, row.id4, row.id5, row.id6],
      [row.v3, 1],
    ])
    .reduceByKey(([sumA, countA], [sumB, countB]) => [sumA + sumB, countA + countB])
    .values();

/** The three largest v3 by id6. */
const topByKey: Question = (rows) =>
  rows
    .map((row) => [row.id6, row.v3])
    .topByKey(3)
    .values();

/** v2 in the three rows with the largest v3, by id4 and id5. */
const topRowsByKey: Question = (rows) =>
  rows
    .keyBy((row) => [row.id4, row.id5])
    .topByKey(3, (a, b) => a.v3 - b.v3)
    .map(([, top]) => top.map((row) => row.v2));

/** Three percentiles of v3 by id4 and id5. */
const quantilesByKey: Question = (rows) =>
  rows
    .map((row) => [[row.id4, row.id5], row.v3])
    .quantilesByKey([0.5, 0.9, 0.99])
    .values();

const QUESTIONS: Readonly<Record<string, Question>> = {
  g1,
  g2,
  g3,
  g4,
  g5,
  g6,
  g7,
  g8,
  g9,
  g10,
  'top-by-key': topByKey,
  'top-rows-by-key': topRowsByKey,
  'quantiles-by-key': quantilesByKey,
};

export function run(sc: Context, dir: string, name: string): Promise<number[]> {
  const rows = sc.csvFile(`${dir}/groups.csv`, {
    types: { id4: 'integer', id5: 'integer', id6: 'integer', v1: 'integer', v2: 'integer', v3: 'number' },
  });
  return checksumOfGroups(QUESTIONS[name](rows as RDD<Row>));
}
