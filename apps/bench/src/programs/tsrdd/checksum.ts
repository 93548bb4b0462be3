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
