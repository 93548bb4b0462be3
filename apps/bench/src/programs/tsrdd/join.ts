import type { Context } from 'tsrdd';
import { countAndSum } from './checksum.js';

export function run(sc: Context, dir: string, file = 'sales.txt'): Promise<number[]> {
  const prices = sc.textFile(`${dir}/${file}`).map((line) => {
    const f = line.split(',');
    return [f[0], +f[1]];
  });
  const regions = sc.textFile(`${dir}/users.txt`).map((line) => {
    const f = line.split(',');
    return [f[0], f[1]];
  });
  return countAndSum(prices.join(regions).map(([, [price, region]]) => price * region.length));
}
