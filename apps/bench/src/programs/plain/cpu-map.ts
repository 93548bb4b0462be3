import { collatzSteps } from '../arithmetic.js';
import { eachLine } from './each-line.js';

export async function run(dir: string): Promise<number[]> {
  let count = 0;
  let sum = 0;
  await eachLine(`${dir}/seeds.txt`, (line) => {
    count++;
    sum += collatzSteps(+line);
  });
  return [count, sum];
}
