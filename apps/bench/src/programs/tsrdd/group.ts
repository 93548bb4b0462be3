import type { Context } from 'tsrdd';
import { countAndSum } from './checksum.js';

export function run(sc: Context, dir: string): Promise<number[]> {
  const medians = sc
    .textFile(`${dir}/sales.txt`)
    .map((line) => {
      const f = line.split(',');
      return [f[0], { price: +f[1], quantity: +f[2] }];
    })
    .groupByKey()
    .mapValues((sales) => sales.sort((a, b) => a.price - b.price)[sales.length >> 1].price);
  return countAndSum(medians.values());
}
