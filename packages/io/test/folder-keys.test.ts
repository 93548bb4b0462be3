import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { agrees } from '../src/formats/path-fields.js';
import { expectFailure, folderWith, read, write } from './helpers.js';

async function warningsOf(format: string, path: string, options = {}): Promise<string[]> {
  const warnings = new Set<string>();
  await read(format, path, options, { warn: (message) => warnings.add(message) });
  return [...warnings].map((message) => /types: (\{.*?\})/.exec(message)?.[1] ?? message);
}

test('a key that tsrdd wrote from other values than strings is read with the types to pass', async () => {
  const row = { paid: false, year: 2024, 'first day': new Date(0), id: 2n ** 60n, zip: '01234', n: 1 };
  const path = await write('csv', [[row]], { partitionBy: Object.keys(row).slice(0, -1) });
  expect(await warningsOf('csv', path)).toEqual([
    "{ paid: 'boolean' }",
    "{ year: 'number' }",
    `{ "first day": 'date' }`,
    "{ id: 'bigint' }",
  ]);
  const types = { paid: 'boolean', year: 'number', 'first day': 'date', id: 'bigint' };
  expect(await read('csv', path, { types })).toEqual([{ ...row, n: '1' }]);
  expect(await warningsOf('csv', path, { types: { ...types, year: 'string' } })).toEqual([]);
});

test("so is another program's, where its files or its values show the type", async () => {
  const saved = await write('parquet', [[{ k: 7 }]], { compression: 'none' });
  const parquet = readFileSync(`${saved}/${readdirSync(saved).at(-1)}`);
  expect(await warningsOf('parquet', folderWith({ 'k=7/a': parquet }))).toEqual(["{ k: 'number' }"]);
  expect(await warningsOf('json', folderWith({ 'k=7/a': '{"k":7}' }))).toEqual(["{ k: 'number' }"]);
  expect(await warningsOf('json', folderWith({ 'k=False/a': '{}' }))).toEqual(["{ k: 'boolean' }"]);
  expect(await warningsOf('json', folderWith({ 'k=7/a': '{}', 'k=true/a': '{}' }))).toEqual([]);
});

test('NULL is null under any type but a string', async () => {
  const path = folderWith({ 'k=NULL/a': '{}' });
  for (const [k, wanted] of [
    ['integer', null],
    ['date?', null],
    ['boolean', null],
    ['string?', 'NULL'],
  ])
    expect(await read('json', path, { types: { k } })).toEqual([{ k: wanted }]);
  expect(await read('json', folderWith({ 'k=NULL/a': '{"k":null}' }), { types: { k: 'number' } })).toEqual([
    { k: null },
  ]);
  await expectFailure(
    read('json', folderWith({ 'k=NULL/a': '{"k":1}' }), { types: { k: 'number' } }),
    'MALFORMED_INPUT',
  );
});

test.each([
  [Math.fround(0.1), '0.1', 0.2],
  [Math.fround(1e20), '1e+20', 1e19],
  [-Infinity, '-inf', Infinity],
  [3_723_004_000_000, '01:02:03.004', 3_723_005_000_000],
  [45_000_000n, '12:30:00', 45_000n],
  [19_724n, '2024-01-02', 19_725n],
  [1_704_067_200_000_001n, '2024-01-01 01:00:00.000001+01:00', 1_704_067_200_000_002n],
  [new Date('2024-01-01T11:00Z'), '2024-01-01 12:00:00+01', new Date('2024-01-01T12:00Z')],
  [true, 'True', false],
])('a stored %o agrees with the folder %s, and %o does not', (own, text, other) => {
  expect([agrees(own, text, text), agrees(other, text, text)]).toEqual([true, false]);
});

test('a folder such as _id=1 is hidden only beside other things', async () => {
  const files = { '_id=1/a': '{}', '%5Fid=2/a': '{}', '_old=1/a': '{}' };
  expect(await read('json', folderWith(files))).toEqual([{ _id: '2' }, { _id: '1' }]);
  expect(await read('json', folderWith({ '_old=1/a': '1', b: '2' }))).toEqual([2]);
});
