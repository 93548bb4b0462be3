import type { Context } from 'tsrdd';
import { countAndSum } from './checksum.js';

export function run(sc: Context, dir: string): Promise<number[]> {
  const totals = sc
    .textFile(`${dir}/sales.txt`)
    .map((line) => {
      const f = line.split(',');
      return [f[0], [+f[1], +f[2]]];
    })
    .aggregateByKey(
      [0, 0],
      (total, sale) => {
        total[0] += sale[0] * sale[1];
        total[1] += sale[1];
        return total;
      },
      (a, b) => [a[0] + b[0], a[1] + b[1]],
    );
  return countAndSum(totals.values().map((total) => Math.floor(total[0] / total[1])));
}
