import type { Context } from 'tsrdd';

/** The least that starts workers and ships a closure. */
export async function run(sc: Context): Promise<number[]> {
  const factor = 2;
  return [
    await sc
      .parallelize([1, 2, 3])
      .map((n) => n * factor)
      .reduce((a, b) => a + b),
  ];
}
