import { damped, FULL_RANK, PAGERANK_ITERATIONS } from '../arithmetic.js';
import { eachLine } from './each-line.js';

export async function run(dir: string): Promise<number[]> {
  const links = new Map<string, string[]>();
  await eachLine(`${dir}/links.txt`, (line) => {
    const f = line.split(' ');
    const targets = links.get(f[0]);
    if (targets) targets.push(f[1]);
    else links.set(f[0], [f[1]]);
  });
  let ranks = new Map<string, number>();
  for (const page of links.keys()) ranks.set(page, FULL_RANK);
  for (let i = 0; i < PAGERANK_ITERATIONS; i++) {
    const received = new Map<string, number>();
    for (const [page, targets] of links) {
      const rank = ranks.get(page);
      if (rank === undefined) continue;
      const share = Math.floor(rank / targets.length);
      for (const target of targets) received.set(target, (received.get(target) ?? 0) + share);
    }
    for (const [page, total] of received) received.set(page, damped(total));
    ranks = received;
  }
  let sum = 0;
  for (const [page, rank] of ranks) sum += page.length * rank;
  return [ranks.size, sum];
}
