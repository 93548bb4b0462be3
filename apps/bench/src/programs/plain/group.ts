import { eachLine } from './each-line.js';

export async function run(dir: string): Promise<number[]> {
  const groups = new Map<string, { price: number; quantity: number }[]>();
  await eachLine(`${dir}/sales.txt`, (line) => {
    const f = line.split(',');
    const sale = { price: +f[1], quantity: +f[2] };
    const group = groups.get(f[0]);
    if (group) group.push(sale);
    else groups.set(f[0], [sale]);
  });
  let sum = 0;
  for (const group of groups.values())
    sum += group.sort((a, b) => a.price - b.price)[group.length >> 1].price;
  return [groups.size, sum];
}
