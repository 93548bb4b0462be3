import { eachLine } from './each-line.js';

export async function run(dir: string): Promise<number[]> {
  const totals = new Map<number, number>();
  await eachLine(`${dir}/numbers.txt`, (line) => {
    const f = line.split(',');
    const id = +f[0];
    totals.set(id, (totals.get(id) ?? 0) + +f[1]);
  });
  let sum = 0;
  for (const [id, total] of totals) sum += (id % 97) * total;
  return [totals.size, sum];
}
