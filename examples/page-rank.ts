// PageRank by iteration. The links are partitioned and cached once, so each round shuffles only the ranks.
import { createContext, HashPartitioner } from 'tsrdd';

const DAMPING = 0.85;
const ROUNDS = 10;

const sc = await createContext();
const partitioner = new HashPartitioner(2);
const links = sc
  .parallelize([
    ['home', 'docs'],
    ['home', 'blog'],
    ['docs', 'home'],
    ['blog', 'home'],
    ['blog', 'docs'],
    ['about', 'home'],
  ])
  .groupByKey(partitioner)
  .cache();

let ranks = links.mapValues(() => 1);
for (let round = 0; round < ROUNDS; round++) {
  const received = links
    .join(ranks)
    .flatMap(([, [targets, rank]]) =>
      targets.map((target): [string, number] => [target, rank / targets.length]),
    )
    .reduceByKey((a, b) => a + b, partitioner);
  // A page that nothing links to receives nothing, and must stay.
  ranks = links.leftOuterJoin(received).mapValues(([, sum = 0]) => 1 - DAMPING + DAMPING * sum);
}

for (const [page, rank] of await ranks.top(10, (a, b) => a[1] - b[1])) console.log(rank.toFixed(4), page);
await sc.stop();
