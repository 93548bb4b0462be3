import type { Context } from 'tsrdd';
import { countAndSum } from './checksum.js';

export function run(sc: Context, dir: string): Promise<number[]> {
  const totals = sc
    .textFile(`${dir}/numbers.txt`)
    .map((line) => {
      const f = line.split(',');
      return [+f[0], +f[1]];
    })
    .reduceByKey((a, b) => a + b);
  return countAndSum(totals.map(([id, total]) => (id % 97) * total));
}
