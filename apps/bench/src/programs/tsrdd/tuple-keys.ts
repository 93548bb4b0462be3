import type { Context } from 'tsrdd';
import { countAndSum } from './checksum.js';

export function run(sc: Context, dir: string): Promise<number[]> {
  const totals = sc
    .textFile(`${dir}/visits.txt`)
    .map((line) => {
      const f = line.split(',');
      return [[f[0], +f[1]], +f[2]];
    })
    .reduceByKey((a, b) => a + b);
  return countAndSum(totals.map(([[shop, day], total]) => (shop.length + day) * total));
}
