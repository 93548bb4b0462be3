import { join } from 'node:path';
import { HashPartitioner, createContext, type Context } from 'tsrdd';
import { describe, expect, test } from 'vitest';
import { project } from './helpers.js';
import { reportOf } from './reports.js';

/** Without the advice on a slow step, which depends on the machine. */
async function adviceOn(...args: Parameters<typeof reportOf>) {
  const { 'slow-step': _, ...advice } = (await reportOf(...args)).advice;
  return advice;
}

const pairs = (sc: Context, count: number, keyOf: (n: number) => unknown) => sc.range(0, count).keyBy(keyOf);

describe('skew', () => {
  test('names the key of a large group', async () => {
    const { skew } = await adviceOn((sc) =>
      pairs(sc, 100_000, (n) => (n % 10 < 8 ? 1 : n))
        .groupByKey()
        .count(),
    );
    expect(skew).toMatch(
      /^groupByKey at .* One key has about (79|80|81)% .* 1 : about \S+k records .*reduceByKey/,
    );
  });

  test("names a key with 45% of a join's records, in 64 partitions", async () => {
    const { skew } = await adviceOn((sc) =>
      pairs(sc, 100_000, (n) => (n % 20 < 9 ? 'hot' : `k${n}`))
        .leftOuterJoin(sc.parallelize([['hot', 1]]), 64)
        .count(),
    );
    expect(skew).toMatch(/^leftOuterJoin at .* about 4[456]% .* "hot" : about .*sc\.broadcast/);
  });

  test('names a key whose few records make most of the matches', async () => {
    const side = (sc: Context, hot: number) => pairs(sc, 20_000, (n) => (n < hot ? 'hot' : `k${n}`));
    const { skew } = await adviceOn((sc) => side(sc, 3000).join(side(sc, 1000), 16).count());
    expect(skew).toMatch(/"hot" : about (2\.9\d?|3(\.\d+)?)M matches.* the result itself is that large/);
  });

  test('tells apart long keys that begin and end alike', async () => {
    const alike = Array.from({ length: 20 }, (_, i) => 'x'.repeat(1030) + i + 'x'.repeat(40));
    const keys = alike.filter((key) => new HashPartitioner(2).getPartition(key) === 0);
    const { skew } = await adviceOn((sc) =>
      pairs(sc, 24_000, (n) => keys[n % 2])
        .groupByKey(2)
        .count(),
    );
    expect(new Set(skew.match(/"x+…x+" #\w+(?= : about 1[12]\S*k records)/g)).size).toBe(2);
  });

  test('names a large partition that has no heavy key', async () => {
    const { skew } = await adviceOn((sc) =>
      sc.union([sc.range(0, 50_000, 1, 1), sc.range(0, 30, 1, 3)]).count(),
    );
    expect(skew).toContain('Partition 0 holds 99% of 50,030 records');
  });
});

describe('the cure for a heavy key', () => {
  const heavy = (sc: Context) => pairs(sc, 16_000, (n) => (n % 8 < 7 ? 7 : n));
  const light = (sc: Context) =>
    sc.parallelize([
      [7, 'a'],
      [15, 'b'],
      [15, 'c'],
      [-1, 'd'],
    ]);
  const sorted = (records) => records.map((record) => JSON.stringify(record)).sort();
  const AsyncFunction = (async () => {}).constructor;

  test.each([
    ['join', heavy, light],
    ['join', light, heavy],
    ['leftOuterJoin', heavy, light],
    ['rightOuterJoin', light, heavy],
    ['intersection', (sc) => heavy(sc).keys(), (sc) => light(sc).keys()],
    [
      'sortBy',
      heavy,
      () =>
        ([key]) =>
          key,
    ],
  ])('of %s is an example that gives the same result', async (operation, first, second) => {
    let expected;
    const { page } = await reportOf(
      async (sc) => (expected = await first(sc)[operation](second(sc)).collect()),
    );
    const [, example] = /<pre>\/\/ An example: put in your own names\.\n([^]*?)<\/pre>/.exec(page)!;
    const code = example
      .replace(/&#(\d+);/g, (_, n) => String.fromCharCode(n))
      .replace(/.*$/, 'return $&.collect()');
    await using sc = await createContext({ backend: 'sync', parallelism: 4 });
    const [a, b] = [first(sc), second(sc)];
    const cured = await AsyncFunction('sc', 'left', 'right', 'records', 'keyOf', code)(sc, a, b, a, b);
    if (operation === 'sortBy') expect(cured).toEqual(expected);
    else expect(sorted(cured)).toEqual(sorted(expected));
  });

  test.each([
    ['quantilesByKey', (sc) => heavy(sc).quantilesByKey([0.5]), /Exact quantiles need all the values/],
    [
      'fullOuterJoin',
      (sc) => heavy(sc).fullOuterJoin(light(sc)),
      /needs all the records of a key in one task/,
    ],
    [
      'rightOuterJoin',
      (sc) => heavy(sc).rightOuterJoin(light(sc)),
      /needs all the records of a key in one task/,
    ],
  ])('of %s is no code, since none would keep the result', async (_, rddOf, remedy) => {
    const { skew } = await adviceOn((sc) => rddOf(sc).count());
    expect(skew).toMatch(remedy);
    expect(skew).not.toContain('An example');
  });
});

describe('a join that matches nothing', () => {
  const side = (sc: Context, from: number, count = 100) => pairs(sc, count, (n) => `k${from + n}`);

  test.each(['join', 'leftOuterJoin', 'rightOuterJoin', 'fullOuterJoin'])(
    'is named: %s',
    async (operation) => {
      const { advice, text } = await reportOf((sc) => side(sc, 0)[operation](side(sc, 100)).count());
      expect(advice['no-match']).toMatch(new RegExp(`^${operation} at .* This join matched nothing`));
      expect(text).not.toContain('Warning');
    },
  );

  test('is told from one with a single match, also on disk', async () => {
    const onDisk = (from: number) =>
      adviceOn(
        (sc) =>
          side(sc, 0, 60_000)
            .join(side(sc, from, 60_000), 1)
            .count(),
        { memory: '1MB' },
      );
    expect(Object.keys(await onDisk(60_000))).toEqual(['no-match', 'spill']);
    expect(Object.keys(await onDisk(59_999))).toEqual(['spill']);
  });

  test('is not named if its line matched another time, if only part of it ran, or if it subtracts', async () => {
    const advice = await adviceOn(async (sc) => {
      for (const from of [100, 99, 200]) await side(sc, 0).join(side(sc, from)).count();
      await side(sc, 0).join(side(sc, 99), 64).lookup('k1');
      await side(sc, 0).leftOuterJoin(side(sc, 99), 64).take(1);
      await side(sc, 0).sortByKey().join(side(sc, 99)).filterByRange('k0', 'k1').count();
      await side(sc, 0).subtractByKey(side(sc, 100)).count();
    });
    expect(advice).toEqual({});
  });
});

describe('a file that is read slowly', () => {
  const rowsOf = (sc: Context) =>
    sc.csvFile(join(project({ 'rows.csv': `id,price,note\n${'1,2,x\n'.repeat(12_000)}` }), 'rows.csv'));

  test('says to pick fields before a step that needs them all', async () => {
    const advice = await adviceOn((sc) =>
      rowsOf(sc)
        .map((row) => JSON.stringify(row))
        .count(),
    );
    expect(advice['not-compiled']).toMatch(
      /every field of each row is built, since .*JSON\.stringify.* Name the fields/,
    );
  });

  test('says why most records leave the compiled code', async () => {
    const advice = await adviceOn((sc) => {
      const cheap = sc.accumulator(0);
      return rowsOf(sc)
        .map((row) => {
          if (+row.price < 5) cheap.add(1);
          return row.id;
        })
        .count();
    });
    expect(advice['not-compiled']).toMatch(/it calls add at .* Update it only for rare records/);
  });

  test('says nothing of a column that the file lacks, and names one that only some files lack', async () => {
    const discounts = (rows) => rows.map((row) => Number(row.discount ?? 0)).sum();
    expect(await adviceOn((sc) => discounts(rowsOf(sc)))).toEqual({});
    const [having, lacking] = ['id,discount\n1,2\n', `id\n${'1\n'.repeat(12_000)}`];
    for (const files of [
      { 'a.csv': having, 'b.csv': lacking },
      { 'a.csv': lacking, 'b.csv': having },
    ]) {
      const advice = await adviceOn((sc) => discounts(sc.csvFile(join(project(files), '*.csv'))));
      expect(advice['not-compiled']).toMatch(
        /some lack the column "discount"\. Read the files of each header/,
      );
    }
  });

  test('says nothing once the advice is followed, or if whole rows are the result', async () => {
    const advice = await adviceOn(async (sc) => {
      await rowsOf(sc)
        .map((row) => ({ id: row.id, price: +row.price }))
        .map((row) => JSON.stringify(row))
        .count();
      await rowsOf(sc)
        .filter((row) => +row.price > 1)
        .collect();
    });
    expect(advice).toEqual({});
  });
});

test('names the last RDD that several jobs computed', async () => {
  const advice = await adviceOn(async (sc) => {
    const shared = sc
      .range(0, 20_000)
      .map((n) => n + 1)
      .filter((n) => n > 0);
    await shared.count();
    await shared.map((n) => -n).sum();
    await shared.max();
  });
  expect(advice).toEqual({
    recomputed: expect.stringMatching(/^filter at .* This RDD was computed by 3 jobs\./),
  });
});

test('names a function that captures a large value', async () => {
  const table = 'x'.repeat(2 * 2 ** 20);
  const advice = await adviceOn((sc) =>
    sc
      .range(0, 4)
      .map((n) => table[n])
      .collect(),
  );
  expect(advice).toEqual({ capture: expect.stringMatching(/^map at /) });
});

test('names a stage that spilled', async () => {
  const advice = await adviceOn((sc) => sc.range(0, 200_000).keyBy(String).groupByKey(1).count(), {
    memory: '1MB',
  });
  expect(Object.keys(advice)).toEqual(['spill']);
});

test('is silent about a program that follows it', async () => {
  const advice = await adviceOn(async (sc) => {
    const table = sc.broadcast('x'.repeat(2 * 2 ** 20));
    const cached = sc
      .range(0, 100_000)
      .map((n) => [n % 10 < 8 ? 1 : n, table.value.length])
      .cache();
    await cached.count();
    await cached.take(1);
    await cached.reduceByKey((a, b) => a + b).count();
    await sc
      .range(0, 100_000)
      .map((n) => -n)
      .sortBy((n) => n)
      .zipWithIndex()
      .count();
    await pairs(sc, 20_000, (n) => n % 200)
      .join(pairs(sc, 4000, (n) => n % 200))
      .count();
  });
  expect(advice).toEqual({});
});
