import type { Context } from 'tsrdd';
import { collatzSteps } from '../arithmetic.js';
import { countAndSum } from './checksum.js';

export function run(sc: Context, dir: string): Promise<number[]> {
  return countAndSum(sc.textFile(`${dir}/seeds.txt`).map((line) => collatzSteps(+line)));
}
