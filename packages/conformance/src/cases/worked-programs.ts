import { Partitioner } from '@tsrdd/api';
import { matchesModel } from '../agree.js';
import { check, CORE, type Case } from '../case.js';
import { costOf, hasPartitions, same } from '../expect.js';

class Sale {
  readonly product: string;
  readonly price: number;
  readonly quantity: number;

  constructor(product: string, price: number, quantity: number) {
    this.product = product;
    this.price = price;
    this.quantity = quantity;
  }

  revenue(): number {
    return this.price * this.quantity;
  }
}

class RegionPartitioner extends Partitioner<string> {
  constructor() {
    super(4);
  }

  getPartition(key: string): number {
    return key.startsWith('US') ? 0 : key.startsWith('EU') ? 1 : key.startsWith('ASIA') ? 2 : 3;
  }
}

/** The tutorials' longer programs. */
export const workedProgramCases: readonly Case[] = [
  check('tutorials', 'revenue and quantity from instances of a class', async ({ sc }) => {
    const sales = [
      new Sale('laptop', 999.99, 1),
      new Sale('mouse', 29.99, 5),
      new Sale('laptop', 1199.99, 2),
      new Sale('mouse', 29.99, 3),
    ];
    const totals = await matchesModel(sc, (sc) =>
      sc
        .parallelize(sales, 2)
        .keyBy((sale) => sale.product)
        .aggregateByKey(
          [0, 0],
          ([revenue, n], sale) => [revenue + sale.revenue(), n + sale.quantity],
          (a, b) => [a[0] + b[0], a[1] + b[1]],
          1,
        ),
    );
    same(
      totals.map(([product, [revenue, n]]) => [product, revenue.toFixed(2), n]),
      [
        ['laptop', '3399.97', 3],
        ['mouse', '239.92', 8],
      ],
    );
  }),
  check('tutorials', 'events cut into sessions', async ({ sc }) => {
    const events = sc.parallelize(
      [
        ['user1', 1010],
        ['user2', 1005],
        ['user1', 1000],
        ['user2', 1015],
        ['user1', 1020],
      ],
      2,
    );
    const runs = events.groupByKey(1).mapValues((times) => {
      const lengths: number[] = [];
      for (const [i, time] of times.sort((a, b) => a - b).entries()) {
        if (i === 0 || time - times[i - 1] > 30_000) lengths.push(0);
        lengths[lengths.length - 1]++;
      }
      return lengths;
    });
    same(await runs.collect(), [
      ['user1', [3]],
      ['user2', [2]],
    ]);
  }),
  check('tutorials', 'RDDs partitioned by region join with no shuffle', async ({ sc }) => {
    const users = sc
      .parallelize(
        [
          ['EU-1', 'u1'],
          ['US-1', 'u2'],
          ['AF-1', 'u3'],
        ],
        2,
      )
      .partitionBy(new RegionPartitioner());
    const orders = sc
      .parallelize(
        [
          ['US-1', 5],
          ['AF-1', 6],
          ['ASIA-1', 7],
        ],
        1,
      )
      .partitionBy(new RegionPartitioner());
    await Promise.all([users.count(), orders.count()]);
    const cost = await costOf(sc, () =>
      hasPartitions(users.join(orders).values(), [[['u2', 5]], [], [], [['u3', 6]]]),
    );
    same(cost.shuffleRecords, 0);
  }),
  check('tutorials', 'a small table collected, broadcast and looked up', async ({ sc }) => {
    const table = sc.broadcast(await sc.parallelize([[[1, 'a'], 'found']], 1).collectAsMap());
    same(
      await sc
        .range(1, 3, 1, 2)
        .map((n) => table.value.get([n, 'a']) ?? 'default')
        .collect(),
      ['found', 'default'],
    );
  }),
  check(
    'tutorials',
    'words in descending order of count',
    async ({ sc }) => {
      const counts = sc
        .parallelize(['b a c', 'a b a'], 2)
        .flatMap((line) => line.split(' '))
        .map((word) => [word, 1])
        .reduceByKey((a, b) => a + b);
      const ranked = counts
        .map(([word, n]) => [n, word])
        .sortByKey(false)
        .map(([n, word]) => [word, n]);
      same(await ranked.collect(), [
        ['a', 3],
        ['b', 2],
        ['c', 1],
      ]);
    },
    CORE,
  ),
];
