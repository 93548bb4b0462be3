import type { Accumulator, Context, RDD } from '@tsrdd/api';
import { check, CORE, type Case } from '../case.js';
import { hasPartitions, rejects, same, throws } from '../expect.js';

/** The numbers 0 to 5 in two partitions, and how many of them have been counted. */
function counted(sc: Context): [RDD<number>, Accumulator<number>] {
  const count = sc.accumulator(0);
  return [sc.range(0, 6, 1, 2).map((n) => (count.add(1), n)), count];
}

export const sharedVariableCases: readonly Case[] = [
  check(
    'broadcast',
    'tasks read the value as it was at the call',
    async ({ sc }) => {
      const table = new Map([[0, 'zero']]);
      const names = sc.broadcast(table);
      table.set(1, 'too late');
      await hasPartitions(
        sc.range(0, 2, 1, 2).map((n) => names.value.get(n) ?? '?'),
        [['zero'], ['?']],
      );
      same(names.value.get(0), 'zero');
    },
    CORE,
  ),
  check('broadcast', 'serves several stages and jobs, and may be large', async ({ sc }) => {
    const squares = sc.broadcast(Float64Array.from({ length: 300_000 }, (_, n) => n * n));
    const rdd = sc
      .range(2, 4, 1, 2)
      .map((n) => squares.value[n])
      .repartition(2)
      .map((n) => squares.value[n]);
    same(
      [await rdd.collect(), await rdd.map((n) => squares.value[n]).collect()],
      [
        [16, 81],
        [256, 6561],
      ],
    );
  }),
  check('broadcast', 'after destroy, a job that needs it is BROADCAST_DESTROYED', async ({ sc }) => {
    const shared = sc.broadcast(7);
    const rdd = sc.range(0, 1, 1, 1).map(() => shared.value);
    same(await rdd.collect(), [7]);
    shared.destroy();
    await rejects(rdd.collect(), 'BROADCAST_DESTROYED');
  }),
  check(
    'accumulator',
    'a second action adds nothing twice',
    async ({ sc }) => {
      const [rdd, count] = counted(sc);
      same(count.value, 0);
      await rdd.count();
      same(count.value, 6);
      await rdd.union(rdd).repartition(2).collect();
      same(count.value, 6);
    },
    CORE,
  ),
  check('accumulator', 'it takes a name, with or without a merge function', async ({ sc }) => {
    const all = [
      sc.accumulator(0, { name: 'sum' }),
      sc.accumulator(0, undefined, { name: 'sum too' }),
      sc.accumulator(0, (a, b) => Math.max(a, b), { name: 'most' }),
    ];
    await sc.range(1, 5, 1, 2).foreach((n) => all.forEach((each) => each.add(n)));
    same(
      all.map(({ value }) => value),
      [10, 10, 4],
    );
    throws(() => sc.accumulator(0, { name: 7 as never }), 'INVALID_ARGUMENT');
    throws(() => sc.accumulator('' as never, { name: 'needs a merge function' }), 'INVALID_ARGUMENT');
  }),
  check('accumulator', 'a partition counts only once it has been computed to its end', async ({ sc }) => {
    const [rdd, count] = counted(sc);
    await rdd.take(1);
    await rdd.mapPartitions((numbers) => [numbers.next().value]).count();
    same(count.value, 0);
    await rdd.take(4);
    same(count.value, 3);
    await rdd.count();
    same(count.value, 6);
  }),
  check('accumulator', 'sort sampling, zipWithIndex and cartesian add nothing twice', async ({ sc }) => {
    const [rdd, count] = counted(sc);
    await rdd.cartesian(rdd).zipWithIndex().sortByKey().count();
    same(count.value, 6);
  }),
  check('accumulator', 'every foreach call is a new step', async ({ sc }) => {
    const total = sc.accumulator(10n);
    const add = (n: number): void => total.add(BigInt(n));
    const numbers = sc.range(1, 4, 1, 2);
    await numbers.foreach(add);
    await numbers.foreach(add);
    total.add(100n);
    same(total.value, 122n);
  }),
  check('accumulator', 'updates merge by step, then by partition, whichever ran first', async ({ sc }) => {
    const log = sc.accumulator('z', (a, b) => `(${a} ${b})`);
    const early = sc.range(0, 3, 1, 2).map((n) => log.add(`a${n}`));
    const late = sc
      .range(0, 2, 1, 2)
      .map((n) => (log.add(`b${n}`), n))
      .map((n) => log.add(`c${n}`));
    await late.count();
    await early.count();
    same(log.value, '((((((z a0) (a1 a2)) b0) b1) c0) c1)');
  }),
  check('accumulator', 'merge may mutate its first argument', async ({ sc }) => {
    const zero: number[] = [];
    const list = sc.accumulator(zero, (a, b) => (a.push(...b), a));
    await sc.range(0, 4, 1, 2).foreach((n) => list.add([n]));
    same([list.value, list.value, zero], [[0, 1, 2, 3], [0, 1, 2, 3], []]);
  }),
  check('accumulator', 'counts in the functions of a shuffle', async ({ sc }) => {
    const merges = sc.accumulator(0);
    const sums = sc
      .range(0, 6, 1, 2)
      .keyBy(() => 'k')
      .reduceByKey((a, b) => (merges.add(1), a + b));
    await sums.count();
    await sums.count();
    same(merges.value, 5);
  }),
  check('accumulator', 'a failed task adds nothing', async ({ sc }) => {
    const count = sc.accumulator(0);
    await rejects(
      sc.range(0, 3, 1, 1).foreach((n) => {
        count.add(1);
        if (n === 2) throw new Error('failed');
      }),
      'USER_ERROR',
    );
    same(count.value, 0);
  }),
  check('accumulator', 'only the driver may read it, and only numbers need no merge', async ({ sc }) => {
    const count = sc.accumulator(0);
    await rejects(
      sc
        .range(0, 1, 1, 1)
        .map(() => count.value)
        .collect(),
      'DRIVER_ONLY',
    );
    throws(() => sc.accumulator('text' as never), 'INVALID_ARGUMENT', 'merge', 'only numbers and bigints');
  }),
];
