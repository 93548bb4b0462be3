import type { Context } from 'tsrdd';

/** Two stages of two tasks each, on 100 records. */
export async function run(sc: Context): Promise<number[]> {
  const numbers = Array.from({ length: 100 }, (_, i) => i);
  const totals = await sc
    .parallelize(numbers, 2)
    .map((n) => [n % 10, n])
    .reduceByKey((a, b) => a + b)
    .collect();
  return [totals.length, totals.reduce((sum, [key, total]) => sum + key * total, 0)];
}
