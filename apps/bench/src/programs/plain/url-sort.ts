import { appendToHash, type OrderHash } from '../arithmetic.js';
import { eachLine } from './each-line.js';

export async function run(dir: string): Promise<number[]> {
  const rows: [string, number][] = [];
  await eachLine(`${dir}/urls.txt`, (line) => {
    const f = line.split(',');
    rows.push([f[0], +f[1]]);
  });
  rows.sort((a, b) => (a[0] < b[0] ? -1 : a[0] > b[0] ? 1 : 0));
  const hash: OrderHash = [0, 0, 1];
  for (const [url, amount] of rows) appendToHash(hash, url.length + amount);
  return hash.slice(0, 2);
}
