import { eachLine } from './each-line.js';

export async function run(dir: string): Promise<number[]> {
  const shops = new Map<string, Map<number, number>>();
  await eachLine(`${dir}/visits.txt`, (line) => {
    const f = line.split(',');
    let days = shops.get(f[0]);
    if (!days) shops.set(f[0], (days = new Map<number, number>()));
    const day = +f[1];
    days.set(day, (days.get(day) ?? 0) + +f[2]);
  });
  let count = 0;
  let sum = 0;
  for (const [shop, days] of shops) {
    count += days.size;
    for (const [day, total] of days) sum += (shop.length + day) * total;
  }
  return [count, sum];
}
