import { eachLine } from './each-line.js';

export async function run(dir: string): Promise<number[]> {
  const rows: [string, string][] = [];
  await eachLine(`${dir}/records.txt`, (line) => rows.push([line.slice(0, 10), line.slice(11)]));
  rows.sort((a, b) => (a[0] < b[0] ? -1 : a[0] > b[0] ? 1 : 0));
  let sum = 0;
  for (const [key, value] of rows) sum += key.charCodeAt(9) + value.length;
  return [rows.length, sum];
}
