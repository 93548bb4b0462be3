import type { Context } from 'tsrdd';
import { appendToHash, concatHashes, type OrderHash } from '../arithmetic.js';

export async function run(sc: Context, dir: string): Promise<number[]> {
  const hash = await sc
    .textFile(`${dir}/urls.txt`)
    .map((line) => {
      const f = line.split(',');
      return [f[0], +f[1]];
    })
    .sortByKey()
    .map(([url, amount]) => url.length + amount)
    .aggregate<OrderHash>([0, 0, 1], appendToHash, concatHashes);
  return hash.slice(0, 2);
}
