import { eachLine } from './each-line.js';

export async function run(dir: string, file = 'text.txt'): Promise<number[]> {
  const counts = new Map<string, number>();
  await eachLine(`${dir}/${file}`, (line) => {
    for (const word of line.split(' ')) counts.set(word, (counts.get(word) ?? 0) + 1);
  });
  let sum = 0;
  for (const [word, n] of counts) sum += word.length * n;
  return [counts.size, sum];
}
