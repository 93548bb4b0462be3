import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { readTable } from '../dist/cli/describe/read-table.js';
import { columnsOf } from '../dist/cli/describe/columns.js';
import { tallyOf } from '../dist/cli/describe/tally.js';
import { createContext } from '../dist/index.js';
import { node, project, TSRDD } from './helpers.js';
import { contextFor } from './limits/context.js';

async function described(cwd, ...args) {
  const { status, stdout, stderr } = await node(cwd, [TSRDD, 'describe', ...args, '--json', '-b', 'sync']);
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}

const CELLS = [
  ['integer', '1', '-20', '0'],
  ['integer?', '1', '', ' 3'],
  ['number', '1', '2.50', '1e-3'],
  ['number', '2.0', '1', '3'],
  ['number', '0.1', 'NaN', '-inf'],
  ['number', '0.30000000000000004', '0.10000000000000001', '-0'],
  ['bigint', '1', '9007199254740993', '2'],
  ['boolean?', 'true', 'FALSE', ''],
  ['date', '2024-02-29', '2024-01-01 10:00', '2024-01-01T10:00:00.123000+02:00'],
  ['string', '12345', '01234', '7'],
  ['string', '4712345678', '+4712345678', '1'],
  ['string', '0.5', '9007199254740993', '1'],
  ['string', '0.5', '0.1234567890123456789012', '1'],
  ['string', '1', '1e+999', '1e-999'],
  ['string', '12E3', '7E10', '1'],
  ['number', '1.0E10', '1e+21', '.5e3'],
  ['string', '1.10', '1.1', '2.0'],
  ['number', '1.10', '2.5', '1.10'],
  ['string', '2024-01-01', '2023-02-29', ''],
  ['string', '2024-01-01', '2024-01-01T10:00:00.123456Z', ''],
  ['string', 'true', '1', '0'],
  ['string', 'nan', 'Nan', ''],
  ['string', '', '', ''],
];

test("a column's type loses nothing, and the reader takes it for every row", async () => {
  const rows = [1, 2, 3].map((row) => Object.fromEntries(CELLS.map((cells, i) => [`c${i}`, cells[row]])));
  const columns = columnsOf(tallyOf(rows, { csv: {} }), { csv: {} });
  expect(columns.map(({ cellType }) => cellType)).toEqual(CELLS.map(([type]) => type));
  const lines = [Object.keys(rows[0]), ...rows.map(Object.values)].map((cells) => cells.join(','));
  const types = Object.fromEntries(columns.map(({ name, cellType }) => [name, cellType]));
  const sc = await contextFor({ backend: 'sync' });
  expect(await sc.csvFile(join(project({ 'a.csv': lines.join('\n') }), 'a.csv'), { types }).count()).toBe(3);
});

test('it reads every row on the threads, and prints a call that runs', async () => {
  const rows = Array.from(
    { length: 20_000 },
    (_, i) => `${i},${i === 19_999 ? '01234' : 1234},${i % 2 ? i / 2 : ''}`,
  );
  const cwd = project({ 'a.csv': `id,zip,it's \x1b[2J\n${rows.join('\n')}\n` });
  const { stdout } = await node(cwd, [TSRDD, 'describe', 'a.csv', '-w', '2']);
  expect(stdout).toMatch(/^csv, 20,000 rows, 3 columns\n\nid +\| zip /);
  expect(stdout).toMatch(/\nid +\| integer \| +0 \| +0 \| +19999\n/);
  expect(stdout).toMatch(/\| number +\| 10000 \| +0.5 \| 9999.5\n/);
  expect(stdout).not.toContain('\x1b');
  const sc = await contextFor({ backend: 'sync' });
  const call = stdout.slice(stdout.indexOf('sc.csvFile')).replace('a.csv', join(cwd, 'a.csv'));
  // oxlint-disable-next-line no-implied-eval
  const last = await new Function('sc', `return ${call}`)(sc).top(1, (a, b) => a.id - b.id);
  expect(last).toEqual([{ id: 19_999, zip: '01234', "it's \x1b[2J": 9999.5 }]);
});

const KINDS = {
  integer: Number.isSafeInteger,
  number: (value) => typeof value === 'number',
  bigint: (value) => typeof value === 'bigint',
  string: (value) => typeof value === 'string',
  object: (value) => typeof value === 'object',
};
const BIG = 9007199254740993n;

// prettier-ignore
test.each([
  ['a.jsonl', `{"id":5}\n{"id":${BIG}}`, {}, [{ id: 5n }, { id: BIG }]],
  ['a.jsonl', '{"id":3141592653589793000,"n":1}', {}, [{ id: 3141592653589793000n, n: 1 }]],
  ['a.jsonl', `{"id":"5"}\n{"id":6}\n{"id":${BIG}}`, {}, [{ id: '5' }, { id: 6 }, { id: BIG }]],
  ['a.jsonl', `{"id":5,"to":{"id":${BIG}}}\n{"id":${BIG}}`, {}, [{ id: 5, to: { id: BIG } }, { id: BIG }]],
  ['a.csv', 'a;b;c;d\n1.000;1,5;1.5;1.234,5\n2.500;2;2.25;7', { decimal: ',', thousands: '.' },
    [{ a: 1000, b: 1.5, c: '1.5', d: 1234.5 }, { a: 2500, b: 2, c: '2.25', d: 7 }]],
  ['a.csv', 'a;b;c\n1 000;1 00;1_000', { thousands: ' ' }, [{ a: 1000, b: '1 00', c: '1_000' }]],
  ['a.csv', '1,NO\n2,JP', { header: false }, [[1, 'NO'], [2, 'JP']]],
  ['a.csv', 'a,b\n1,01', { arrays: true }, [[1, '01']]],
  ['day=7/a.csv', '1,NO', { header: false, lineField: 'line' }, [[1, 'NO', 1, 7]]],
  ['a.csv', 'a,b\n1,2', { types: { a: 'string' }, lineField: 'line' }, [{ a: '1', b: 2, line: 2 }]],
])('the call for %s of %j gives the stated types, and every value', async (name, text, options, expected) => {
  const cwd = join(project({ [`table/${name}`]: `${text}\n` }), 'table');
  const { call, columns } = await described(cwd, cwd, '--options', JSON.stringify(options));
  const sc = await createContext({ backend: 'sync' });
  // oxlint-disable-next-line no-implied-eval
  const rows = await new Function('sc', `return ${call.replace(/<.*>\(/s, '(')}`)(sc).collect().finally(() => sc.stop());
  expect(rows).toEqual(expected);
  expect(columns).toHaveLength(Object.keys(expected[0]).length);
  for (const [i, { name: column, type, min, max }] of columns.entries()) {
    const values = rows.map((row) => row[Array.isArray(row) ? i : column]).filter((value) => value !== undefined);
    expect(values.filter((value) => !type.split(' or ').some((kind) => KINDS[kind](value)))).toEqual([]);
    if (type === 'integer' || type === 'number') expect([min, max]).toEqual([Math.min(...values), Math.max(...values)]);
  }
});

test('a header with no rows still names the columns', async () => {
  const sc = await contextFor({ backend: 'sync' });
  const path = join(project({ 'a.csv': 'a, b\n' }), 'a.csv');
  const { columns } = await readTable(sc, path, { format: 'csv', folderKeys: [] }, {});
  expect(columns.map(({ name }) => name)).toEqual(['a', 'b']);
});

test('it tells the formats apart, and types only what their readers can convert', async () => {
  const cwd = project({
    'events/part-0.gz': gzipSync('{"id":9007199254740993,"tags":["a"]}\n{"id":1,"note":null}\n'),
    'days/a.csv': 'id\n1\n',
    'days/b.csv': 'id,late\nNA,3\n',
  });
  const sc = await contextFor({ backend: 'sync' });
  const sales = sc.parallelize(
    [
      { year: 2024, price: 2.5 },
      { year: 2025, price: null },
    ],
    1,
  );
  await sales.saveAsParquetFile(join(cwd, 'sales'), { partitionBy: ['year'] });
  await sales.saveAsArrowFile(join(cwd, 'arrow'));
  const [json, csv, parquet, arrow] = await Promise.all([
    described(cwd, 'events'),
    described(cwd, 'days', '--options', '{"nullValues":["NA"]}'),
    described(cwd, 'sales'),
    described(cwd, 'arrow'),
  ]);
  expect(json).toMatchObject({
    format: 'json',
    rows: 2,
    call: expect.stringContaining("{ bigints: ['id'] }"),
  });
  expect(json.columns).toEqual([
    { name: 'id', type: 'bigint', nulls: 0, min: 1, max: '9007199254740993' },
    { name: 'tags', type: 'array', nulls: 1, min: null, max: null },
    { name: 'note', type: 'null', nulls: 2, min: null, max: null },
  ]);
  expect(csv.call).toBe("sc.csvFile('days', { nullValues: ['NA'], types: { id: 'integer?' } })");
  expect(parquet.call).toBe(
    "sc.parquetFile<{ price: number | null; year: number }>('sales', { types: { year: 'integer' } })",
  );
  expect([arrow.format, arrow.rows, arrow.types]).toEqual(['arrow', 2, {}]);
});

test.each([
  ['absent.csv', /^tsrdd: .*absent\.csv/],
  ['bad.parquet', /^tsrdd: parquetFile: .*bad\.parquet is not a Parquet file/],
])('%s is an error', async (path, message) => {
  const cwd = project({ 'bad.parquet': 'id,name\n1,Nobody\n' });
  const { status, stderr } = await node(cwd, [TSRDD, 'describe', path, '-b', 'sync']);
  expect([status, stderr]).toEqual([1, expect.stringMatching(message)]);
});
