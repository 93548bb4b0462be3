// What is compiled, what is said of it, and the cases that random programs are unlikely to meet.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, onTestFinished, test } from 'vitest';
import { createContext } from '../../dist/index.js';

const folder = mkdtempSync(join(tmpdir(), 'tsrdd-compiling-'));
afterAll(() => rmSync(folder, { recursive: true }));

function file(name: string, lines: string[]): string {
  writeFileSync(join(folder, name), `${lines.join('\n')}\n`);
  return join(folder, name);
}

const ROWS = 20_000;
const sales = file('sales.csv', [
  'id,country,price,note',
  ...Array.from({ length: ROWS }, (_, i) => `${i},${['DE', 'FR', 'Ελλάδα'][i % 3]},${(i % 1000) / 8},"a, b"`),
]);

async function open(options = {}) {
  const sc = await createContext({
    backend: 'sync',
    optimize: true,
    progress: false,
    parallelism: 2,
    ...options,
  });
  onTestFinished(() => sc.stop());
  const seen = { compiled: [], fallenBack: 0 };
  sc.on('stageStart', ({ compiled = [] }) => seen.compiled.push(...compiled));
  sc.on('taskEnd', ({ recordsFallenBack = 0 }) => (seen.fallenBack += recordsFallenBack));
  return { sc, seen };
}

const totals = (sc) =>
  sc
    .csvFile(sales)
    .filter(({ country }) => country !== 'FR')
    .map((row) => [row.country, +row.price])
    .reduceByKey((a, b) => a + b);

describe.each(['sync', 'threads'])('on %s', (backend) => {
  test('a usual job runs wholly compiled, and says so', async () => {
    const { sc, seen } = await open({ backend, workers: 1 });
    const plain = await open({ optimize: false });
    expect(await totals(sc).collect()).toEqual(await totals(plain.sc).collect());
    expect(seen).toMatchObject({
      fallenBack: 0,
      compiled: [{ fields: ['country', 'price'], steps: [{ operation: 'filter' }, { operation: 'map' }] }],
    });
    expect(plain.seen.compiled).toEqual([]);
  });
});

describe.each([true, false])('with optimize: %s', (optimize) => {
  test.each([
    ['item,n', 'item,n', 1],
    ['item,n\r', 'item,n\r', 1],
    ['item,n', '\ufeffitem,n', 1],
    ['"item","n"', '"item","n"', 1],
    ['été,n', 'été,n', 1],
    ['item,n', 'theitem,n', 0],
  ])('below the header %j, a late row %j gives %i warnings', async (header, late, count) => {
    const rows = Array.from({ length: ROWS }, (_, i) => `tea,${i}`);
    const path = file('joined.csv', [header, ...rows, late, ...rows]);
    for (const options of [{}, { minPartitions: 7 }, { header: true }]) {
      const { sc } = await open({ optimize });
      const warnings = [];
      sc.on('warning', ({ message }) => warnings.push(message));
      const named = sc.csvFile(path, options).filter((row) => row.n === 'n');
      expect(await named.count()).toBe(1);
      expect(warnings).toEqual(
        Array(options.header ? 0 : count).fill(expect.stringContaining('same as the header')),
      );
    }
  });
});

test('a stage with rejects stays compiled, and keeps each rejected record whole', async () => {
  const { sc, seen } = await open();
  const rejects = sc.rejects();
  const path = file('flawed.csv', [
    'id,cents,note',
    ...Array.from({ length: ROWS }, (_, i) => (i === 5000 ? 'short' : `${i},${i === 15_000 ? 'x' : 1},a`)),
  ]);
  const cents = sc.csvFile(path, { rejects }).map((row) => Number(BigInt(row.cents)), { rejects });
  expect(await cents.sum()).toBe(ROWS - 2);
  expect(seen.compiled).toMatchObject([{ steps: [{ operation: 'map' }], obstacle: undefined }]);
  expect(seen.fallenBack).toBeLessThanOrEqual(2);
  expect(await rejects.records.collect()).toMatchObject([
    { line: 5002, record: 'short' },
    { line: 15_002, record: { id: '15000', cents: 'x', note: 'a' } },
  ]);
});

test('toDebugString says what is compiled, and what stops the rest', async () => {
  const { sc } = await open();
  expect(await totals(sc).toDebugString()).toContain(
    '    builds only country, price\n    compiles filter, map (on bytes: comparisons, numbers, keys, the fold)\n',
  );
  const whole = sc.csvFile(sales).map((row) => JSON.stringify(row));
  expect(await whole.toDebugString()).toMatch(
    /whole row is needed: it is passed to JSON.stringify at compiling.test.ts:\d+/,
  );
  expect(await sc.csvFile(sales, { decimal: ',', delimiter: ';' }).toDebugString()).toContain(
    'this decimal option',
  );
});

describe('a column that the header lacks', () => {
  const wide = Array.from({ length: 200 }, (_, i) => `c${i}`);
  const jobs = [
    (rows) => rows.map((row) => Number(row.discount ?? 1) * row.id.length).sum(),
    (rows) => rows.filter((row) => row.discount === '5').count(),
    (rows) =>
      rows
        .map((row) => [row.discount, 1])
        .reduceByKey((a, b) => a + b)
        .collect(),
    (rows) => rows.map(({ id, discount = 'none' }) => `${id} ${discount}`).take(3),
  ];
  const compare = async (path: string) => {
    const [{ sc, seen }, plain] = [await open(), await open({ optimize: false })];
    for (const context of [sc, plain.sc]) context.on('warning', () => {});
    for (const job of jobs) expect(await job(sc.csvFile(path))).toEqual(await job(plain.sc.csvFile(path)));
    return seen;
  };

  test('is undefined in the compiled loop', async () => {
    for (const path of [sales, file('wide.csv', [`id,${wide.join()}`, `1,${wide.join()}`])])
      expect((await compare(path)).fallenBack).toBe(0);
  });

  test('keeps its value in a later file that has it, and where a folder gives it', async () => {
    for (const name of ['late', 'keyed', 'keyed/discount=5']) mkdirSync(join(folder, name));
    for (let i = 100; i < 200; i++) file(`late/${i}.csv`, i < 199 ? ['id', '1'] : ['id,discount', '2,5']);
    file('keyed/discount=5/a.csv', ['id', '1']);
    for (const name of ['late', 'keyed']) await compare(join(folder, name));
    const { sc } = await open();
    for (const name of ['late', 'keyed'])
      expect(
        await sc
          .csvFile(join(folder, name))
          .map((row) => Number(row.discount ?? 0))
          .sum(),
      ).toBe(5);
  });
});

test('a field that a row lacks is absent, so a default under a spread stands', async () => {
  const { sc } = await open();
  const json = sc.jsonFile(file('lacking.jsonl', ['{"id":1}', '{"id":2,"unit":"g"}']));
  const csv = sc.csvFile(file('lacking.csv', ['id', '1']));
  const units = (rows) =>
    rows
      .map((row) => ({ unit: 'kg', ...row }))
      .map(({ unit }) => unit)
      .collect();
  expect([await units(json), await units(csv)]).toEqual([['kg', 'g'], ['kg']]);
  const folded = json
    .keyBy(() => 0)
    .aggregateByKey(
      '',
      (all, row) => all + { unit: 'kg', ...row }.unit,
      (a, b) => a + b,
    );
  expect(await folded.collect()).toEqual([[0, 'kgg']]);
  expect(await json.filter((row) => 'unit' in row).count()).toBe(1);
});

test('two copies of a row share its date', async () => {
  const { sc } = await open();
  const rows = sc.csvFile(file('days.csv', ['day', '2020-01-01']), { types: { day: 'date' } });
  const copies = rows.filter(() => true).map((row) => [row, { ...row }]);
  expect(await copies.mapPartitions((all) => [...all].map(([a, b]) => a.day === b.day)).collect()).toEqual([
    true,
  ]);
});

test('compiled pairs with dates and long strings join as plain ones do, past a filter', async () => {
  const lines = Array.from(
    { length: 6000 },
    (_, i) => `${i},${1960 + (i % 90)}-02-03,${'é'.repeat(i % 400)}`,
  );
  const path = file('visits.csv', ['id,day,note', ...lines]);
  const run = async (options) => {
    const { sc } = await open(options);
    const visits = sc
      .csvFile(path, { types: { id: 'integer', day: 'date' } })
      .map((row) => [row.id, { day: row.day, note: row.note, days: [row.day, row.day] }]);
    const joined = await visits.join(sc.range(0, 6000, 133).keyBy((n) => n)).collect();
    return { joined, written: sc.metrics().shuffleRecords };
  };
  const [compiled, plain] = [await run({}), await run({ optimize: false })];
  expect(compiled.joined).toEqual(plain.joined);
  expect(compiled.joined.find(([id]) => id === 133)[1][0].day).toEqual(new Date('2003-02-03'));
  expect(compiled.written).toBeLessThan(plain.written / 5);
});

test('a row that could cross a shuffle as text is held to maxDepth', async () => {
  const { sc } = await open({ maxDepth: 10 });
  const rows = sc.jsonFile(file('deep.jsonl', [`{"id":1,"list":${'['.repeat(20)}${']'.repeat(20)}}`]));
  await expect(rows.groupBy(({ id }) => id).count()).rejects.toMatchObject({ code: 'LIMIT_EXCEEDED' });
});

test('dropping the empty parts of a split is compiled', async () => {
  const { sc, seen } = await open();
  const lines = sc.textFile(file('words.txt', [' a  é ', '', 'b']));
  for (const keep of [Boolean, (word) => word.length > 0, (word) => word !== ''])
    expect(await lines.flatMap((line) => line.split(' ').filter(keep)).collect()).toEqual(['a', 'é', 'b']);
  expect(seen).toMatchObject({
    fallenBack: 0,
    compiled: Array(3).fill({ steps: [{ operation: 'flatMap' }] }),
  });
});

test('a rare effect sends only its records to the function as written', async () => {
  const { sc, seen } = await open();
  const free = sc.accumulator(0);
  const prices = sc.csvFile(sales).map((row) => {
    if (row.price === '0') free.add(1);
    return +row.price;
  });
  await prices.sum();
  expect([free.value, seen.fallenBack]).toEqual([ROWS / 1000, ROWS / 1000]);
});

test('a common effect makes a task compile fewer steps', async () => {
  const { sc, seen } = await open();
  const paid = sc.accumulator(0);
  const prices = sc.csvFile(sales).map((row) => {
    if (row.price !== '0') paid.add(1);
    return +row.price;
  });
  await prices.sum();
  expect(paid.value).toBe(ROWS - ROWS / 1000);
  expect(seen.fallenBack).toBeLessThan(ROWS / 2);
});

test('a patched built-in is called', async () => {
  const { sc } = await open();
  const split = Reflect.get(String.prototype, 'split');
  const firsts = sc.textFile(file('patched.txt', ['a¦b;c'])).map((line) => line.split(';')[0]);
  String.prototype.split = function (this: string, ...args) {
    return this.includes('¦') ? ['patched'] : split.apply(this, args);
  };
  const result = await firsts.collect().finally(() => (String.prototype.split = split));
  expect(result).toEqual(['patched']);
});

test('a step sees what a later one changes in an object that both capture', async () => {
  const run = async (optimize: boolean) => {
    const { sc } = await open({ optimize });
    const settings = { column: 'id' };
    return sc
      .csvFile(sales)
      .map((row) => row[settings.column])
      .map((cell) => ((settings.column = cell.length > 2 ? 'country' : 'price'), cell))
      .take(50);
  };
  expect(await run(true)).toEqual(await run(false));
});

test('a compiled fold that spills, beside other tasks on its thread, keeps its order and bits', async () => {
  const run = async (options: object) => {
    const { sc } = await open(options);
    const fold = (scale: number) =>
      sc
        .csvFile(sales)
        .map((row) => [`${row.country}|${+row.id % 4 === 0 ? row.id : row.price}`, +row.id * scale])
        .aggregateByKey(
          [0, 0],
          ([n, sum], x) => [n + 1, sum / 3 + x],
          (a, b) => [a[0] + b[0], a[1] - b[1]],
        )
        .collect();
    return { results: await Promise.all([fold(1), fold(0.1)]), spills: sc.metrics().spilledBytes > 0 };
  };
  const plain = await run({ optimize: false });
  expect(await run({})).toEqual(plain);
  expect(await run({ memory: '128KB' })).toEqual({ ...plain, spills: true });
});
