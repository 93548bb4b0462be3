import type { Context } from 'tsrdd';
import { damped, FULL_RANK, PAGERANK_ITERATIONS } from '../arithmetic.js';
import { countAndSum } from './checksum.js';

export async function run(sc: Context, dir: string): Promise<number[]> {
  const links = sc
    .textFile(`${dir}/links.txt`)
    .map((line) => {
      const f = line.split(' ');
      return [f[0], f[1]];
    })
    .groupByKey()
    .cache();
  // `ranks` has as many hash partitions as `links`, so the joins shuffle nothing.
  let ranks = links.mapValues(() => FULL_RANK);
  for (let i = 0; i < PAGERANK_ITERATIONS; i++) {
    ranks = links
      .join(ranks)
      .flatMap(([, [targets, rank]]) => {
        const share = Math.floor(rank / targets.length);
        return targets.map((target): [string, number] => [target, share]);
      })
      .reduceByKey((a, b) => a + b)
      .mapValues(damped);
  }
  const checksum = await countAndSum(ranks.map(([page, rank]) => page.length * rank));
  links.unpersist();
  return checksum;
}
