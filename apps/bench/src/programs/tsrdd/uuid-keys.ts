import type { Context } from 'tsrdd';
import { countAndSum } from './checksum.js';

export function run(sc: Context, dir: string, file = 'uuids.txt'): Promise<number[]> {
  const totals = sc
    .textFile(`${dir}/${file}`)
    .map((line) => {
      const f = line.split(',');
      return [f[0], +f[1]];
    })
    .reduceByKey((a, b) => a + b);
  return countAndSum(totals.map(([key, total]) => key.charCodeAt(key.length - 1) * total));
}
