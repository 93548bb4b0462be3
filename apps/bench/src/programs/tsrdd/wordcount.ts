import type { Context } from 'tsrdd';
import { countAndSum } from './checksum.js';

export function run(sc: Context, dir: string, file = 'text.txt'): Promise<number[]> {
  const counts = sc
    .textFile(`${dir}/${file}`)
    .flatMap((line) => line.split(' '))
    .map((word) => [word, 1])
    .reduceByKey((a, b) => a + b);
  return countAndSum(counts.map(([word, n]) => word.length * n));
}
