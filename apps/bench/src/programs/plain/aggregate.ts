import { eachLine } from './each-line.js';

export async function run(dir: string): Promise<number[]> {
  const totals = new Map<string, [number, number]>();
  await eachLine(`${dir}/sales.txt`, (line) => {
    const f = line.split(',');
    let total = totals.get(f[0]);
    if (!total) totals.set(f[0], (total = [0, 0]));
    total[0] += +f[1] * +f[2];
    total[1] += +f[2];
  });
  let sum = 0;
  for (const total of totals.values()) sum += Math.floor(total[0] / total[1]);
  return [totals.size, sum];
}
