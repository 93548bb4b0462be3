import type { Context } from 'tsrdd';
import { countAndSum } from './checksum.js';

export function run(sc: Context, dir: string): Promise<number[]> {
  const sorted = sc
    .textFile(`${dir}/records.txt`)
    .map((line) => [line.slice(0, 10), line.slice(11)])
    .sortByKey();
  return countAndSum(sorted.map(([key, value]) => key.charCodeAt(9) + value.length));
}
