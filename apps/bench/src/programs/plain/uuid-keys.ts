import { eachLine } from './each-line.js';

export async function run(dir: string, file = 'uuids.txt'): Promise<number[]> {
  const totals = new Map<string, number>();
  await eachLine(`${dir}/${file}`, (line) => {
    const f = line.split(',');
    totals.set(f[0], (totals.get(f[0]) ?? 0) + +f[1]);
  });
  let sum = 0;
  for (const [key, total] of totals) sum += key.charCodeAt(key.length - 1) * total;
  return [totals.size, sum];
}
