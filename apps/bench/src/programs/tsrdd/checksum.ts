import type { RDD } from 'tsrdd';

/** How many numbers there are, and their sum, in one job. */
export function countAndSum(numbers: RDD<number>): Promise<number[]> {
  return numbers.aggregate(
    [0, 0],
    (total, n) => {
      total[0]++;
      total[1] += n;
      return total;
    },
    (a, b) => [a[0] + b[0], a[1] + b[1]],
  );
}

/** Not one half, where sums of decimals often fall exactly, and the order of additions would decide. */
const ROUNDING_POINT = 1 / Math.PI;

/** How many rows there are, and a sum of the first eight digits of each figure, weighted by its place. */
export function checksumOfRows(rows: readonly (readonly number[])[]): number[] {
  const digits = rows
    .flat()
    .map((figure) => Math.floor(Number(figure.toExponential(12).split('e')[0]) * 1e7 + ROUNDING_POINT));
  return [rows.length, digits.reduce((sum, figure, i) => sum + (i + 1) * figure, 0)];
}

/**
 * How many groups there are, and a sum of their digests, in one job. A figure counts to six decimals, and as 0
 * when it is NaN, like the deviation of one value.
 */
export function checksumOfGroups(groups: RDD<number[]>): Promise<number[]> {
  return countAndSum(groups.map(digestOf));
}

function digestOf(figures: readonly number[]): number {
  let weighted = 0;
  for (let i = 0; i < figures.length; i++)
    weighted += (i + 1) * (Math.floor(figures[i] * 1e6 + ROUNDING_POINT) || 0);
  // The bits are mixed, because a plain sum of sums is the same however the rows were grouped.
  const low = weighted & 0xffffff;
  return low ^ (low >> 7);
}
