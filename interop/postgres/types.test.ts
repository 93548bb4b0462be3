import { expect, test } from 'vitest';
import { errorOf, useContext, useDatabase, warningsOf } from './database.js';

const db = useDatabase();
const context = useContext(() => ({ backend: 'sync', parallelism: 1 }));
const read = (query: string, options = {}) =>
  context()
    .postgres(db.url, { query, ...options })
    .collect();
const save = (table: string, rows: object[], options = {}) =>
  context()
    .parallelize(rows)
    .saveToPostgres(db.url, { table, ...options });

/** A type, and each value as the server spells it and as it is read. */
const VALUES: [string, ...[string, unknown][]][] = [
  ['boolean', ['t', true], ['f', false]],
  ['smallint', ['-32768', -32_768]],
  ['integer', ['2147483647', 2 ** 31 - 1]],
  ['bigint', ['-9007199254740991', -Number.MAX_SAFE_INTEGER], ['4294967296', 2 ** 32], ['-1', -1]],
  ['real', ['0.1', Math.fround(0.1)], ['NaN', NaN]],
  ['float8', ['-0', -0], ['-Infinity', -Infinity], ['5e-324', 5e-324]],
  [
    'numeric',
    ...['0', '0.000', '-0.00001', '100000000', '12345678901234567890.123456789', 'NaN', '-Infinity'].map(
      (text): [string, string] => [text, text],
    ),
  ],
  ['numeric(13,2)', ['-0.05', '-0.05'], ['99999999999.99', '99999999999.99'], ['0', '0.00']],
  ['text', ['', ''], ['\\N\t\n"é😀', '\\N\t\n"é😀'], ['x'.repeat(300_000), 'x'.repeat(300_000)]],
  ['char(3)', ['a', 'a  ']],
  ['bytea', ['\\x00ff', Buffer.of(0, 255)]],
  ['uuid', ['A0EEBC99-9C0B-4EF8-BB6D-6BB9BD380A11', 'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11']],
  ['date', ['1969-12-31', new Date('1969-12-31')], ['0001-01-01 BC', new Date('0000-01-01')]],
  [
    'timestamp',
    ['1999-12-31 23:59:59.999', new Date('1999-12-31T23:59:59.999Z')],
    ['1500-01-01 00:00:00.001', new Date('1500-01-01T00:00:00.001Z')],
  ],
  ['timestamptz', ['2024-03-01 12:00+05:30', new Date('2024-03-01T06:30Z')]],
  ['time', ['01:00:00.000001', 3_600_000_001], ['24:00', 86_400e6]],
  ['json', ['{"a":  1}', '{"a":  1}']],
  ['jsonb', ['[9007199254740993,"é"]', '[9007199254740993, "é"]'], ['null', 'null']],
  [
    'int[]',
    ['{}', []],
    [
      '{{1,NULL},{3,4}}',
      [
        [1, null],
        [3, 4],
      ],
    ],
  ],
  ['varchar(4)[]', ['{"a,b","NULL",NULL}', ['a,b', 'NULL', null]]],
  ['mood', ['glad', 'glad']],
  ['mood[]', ['{sad,glad}', ['sad', 'glad']]],
  ['price', ['2.5', '2.50']],
  ['price[]', ['{1}', ['1.00']]],
  ['pair', ['(,)', '(,)']],
  ['interval', ['1 mon 02:00:00', '1 mon 02:00:00']],
  ['inet', ['10.0.0.1', '10.0.0.1']],
  ['bit(3)', ['101', '101']],
];

test('each type is read as Parquet gives it, and written back unchanged', async () => {
  const height = Math.max(...VALUES.map(({ length }) => length));
  const rows = Array.from({ length: height }, (_, row) => VALUES.map(([, ...values]) => values.at(row)));
  const literals = rows.map(
    (row, id) => `(${id}, ${row.map((cell) => (cell ? `'${cell[0]}'` : 'NULL')).join()})`,
  );
  await db.sql(`
    CREATE TYPE mood AS ENUM ('sad', 'glad');
    CREATE TYPE pair AS (a int, b int);
    CREATE DOMAIN price AS numeric(9,2) CHECK (VALUE > 0);
    CREATE TABLE every (id int PRIMARY KEY, ${VALUES.map(([type]) => `"of ${type}" ${type}`).join()});
    CREATE TABLE again (LIKE every);
    INSERT INTO every VALUES ${literals.join()}`);
  const every = context().postgres(db.url, { table: 'every' });
  expect(await every.collect()).toEqual(
    rows.map((row, id) => ({
      id,
      ...Object.fromEntries(row.map((cell, i) => [`of ${VALUES[i][0]}`, cell ? cell[1] : null])),
    })),
  );
  await every.saveToPostgres(db.url, { table: 'again' });
  const textOf = (table: string) => db.sql(`SELECT t::text FROM ${table} t ORDER BY id`);
  expect(await textOf('again')).toEqual(await textOf('every'));
});

test('the options keep what a number or a Date would lose', async () => {
  await db.sql(`
    CREATE TABLE wide (n bigint, i int, d date, at timestamptz, x numeric);
    INSERT INTO wide VALUES (9223372036854775807, 1, 'infinity', '1969-12-31 23:59:59.999999Z', 0.1), (1, 2, '1970-01-02', '-infinity', 2)`);
  expect((await errorOf(() => read('SELECT n FROM wide'))).message).toContain(
    "9223372036854775807, which a number may not hold exactly. Pass bigints: true, or bigints: ['n']",
  );
  expect((await errorOf(() => read('SELECT d FROM wide'))).message).toContain("Pass timestamps: 'bigint'");
  const warnings = warningsOf(context());
  expect(await read('SELECT at FROM wide WHERE i = 1')).toEqual([{ at: new Date(-1) }]);
  expect(warnings).toEqual([expect.stringContaining('The column at has digits below a millisecond')]);
  expect(
    await read('SELECT * FROM wide', { columns: ['x', 'i'], bigints: ['i'], decimals: 'number' }),
  ).toEqual([
    { x: 0.1, i: 1n },
    { x: 2, i: 2n },
  ]);

  const exact = await read('SELECT * FROM wide', { bigints: true, timestamps: 'bigint' });
  expect(exact).toEqual([
    { n: 2n ** 63n - 1n, i: 1, d: 2n ** 31n - 1n, at: -1n, x: '0.1' },
    { n: 1n, i: 2, d: 1n, at: -(2n ** 63n), x: '2' },
  ]);
  await save('wide', exact);
  expect(await db.sql('SELECT count(*)::int FROM wide t GROUP BY t::text')).toEqual([[2], [2]]);
});

test('seeded decimals arrive as the server would read their text', async () => {
  let seed = 1;
  const digits = (most: number) =>
    Array.from(
      { length: (seed = (seed * 48_271) % 2_147_483_647) % most },
      () => (seed = (seed * 48_271) % 2_147_483_647) % 10,
    ).join('');
  const rows = Array.from({ length: 3000 }, (_, i) => {
    const text = `${i % 2 ? '-' : ''}0${digits(14)}.${digits(9)}${i % 5 ? '' : `e${(i % 23) - 11}`}`;
    return {
      text,
      free: text,
      number: Number(text),
      spelt: String(Number(text)),
      cents: i % 3 ? text : Number(text),
    };
  });
  await db.sql(
    'CREATE TABLE decimals (text text, free numeric, number numeric, spelt text, cents numeric(40,2))',
  );
  await save('decimals', rows, { round: true });
  const wrong = `free::text <> text::numeric::text OR number <> spelt::numeric OR cents NOT IN (round(text::numeric, 2), round(spelt::numeric, 2))`;
  expect(await db.sql(`SELECT count(*)::int, count(*) FILTER (WHERE ${wrong})::int FROM decimals`)).toEqual([
    [3000, 0],
  ]);
  const back = await read('SELECT free, free::text AS text FROM decimals');
  expect(back.map(({ free }) => free)).toEqual(back.map(({ text }) => text));
});

let tables = 0;
async function stored(type: string, value: unknown, options = {}) {
  const table = `one_${++tables}`;
  await db.sql(`CREATE TABLE ${table} (cell ${type})`);
  await save(table, [{ cell: value }], options);
  return (await db.sql(`SET TimeZone = UTC; SELECT cell::text FROM ${table}`))[0][0];
}

test.each<[string, unknown, string, object?]>([
  ['bigint', '-9223372036854775808', '-9223372036854775808'],
  ['date', '2024-02-29', '2024-02-29'],
  ['timestamptz', '2024-03-01T12:00:00.000001-03:30', '2024-03-01 15:30:00.000001+00'],
  ['timestamp', '2024-03-01 12:00', '2024-03-01 12:00:00'],
  ['time', '23:59:30.5', '23:59:30.5'],
  ['jsonb', { a: [1n, null] }, '{"a": [1, null]}'],
  ['jsonb[]', [[1], {}], '{[1],"{}"}'],
  ['real[]', Float32Array.of(0.5), '{0.5}'],
  ['numeric(5,2)', 1.005, '1.01', { round: true }],
  ['real', 0.1, '0.1', { round: true }],
  ['timestamp(0)', new Date('2024-03-01T00:00:01.6Z'), '2024-03-01 00:00:02', { round: true }],
])('%s takes %o', async (type, value, text, options) => {
  expect(await stored(type, value, options)).toBe(text);
});

test.each<[string, unknown]>([
  ['int', 1.5],
  ['int', 2 ** 31],
  ['bigint', 2 ** 53],
  ['real', 0.1],
  ['numeric(5,2)', 0.1 + 0.2],
  ['numeric(5,2)', '1.001'],
  ['numeric(5,2)', 1000],
  ['text', 1],
  ['text', '\ud800'],
  ['text', 'a\0'],
  ['varchar(2)', 'abc'],
  ['date', new Date(1)],
  ['date', '2023-02-29'],
  ['timestamptz', new Date(NaN)],
  ['timestamp(0)', new Date(1)],
  ['jsonb', 'not JSON'],
  ['jsonb', { a: NaN }],
  ['int[]', [[1], [2, 3]]],
  ['int[]', [[]]],
])('%s refuses %o, and names the column', async (type, value) => {
  expect(await errorOf(() => stored(type, value))).toMatchObject({
    code: 'UNSUPPORTED_VALUE',
    message: expect.stringContaining('cell'),
  });
});
