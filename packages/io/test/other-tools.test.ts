// Values as other tools write them.
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { expectFailure, expectSameAtEveryCut, fileWith, folderWith, read, write } from './helpers.js';

async function told(format: string, text: string, options = {}) {
  const warnings = new Set<string>();
  const rows = await read(format, fileWith(text), options, { warn: (message) => warnings.add(message) });
  return { rows, warnings: [...warnings] };
}

const cellAs = async (type: string, cell: string, options = {}) =>
  (await read('csv', fileWith(`k;n\nx;${cell}\n`), { types: { n: type }, ...options }))[0].n;
const problemOf = (work: Promise<unknown>) => work.then(String, ({ message }) => message);

describe('a CSV file of one column', () => {
  test.each(['\n', '\r\n'])('has a row for each blank line with keepEmptyRows, with %j', async (end) => {
    const keep = { keepEmptyRows: true, types: { n: 'integer?' } };
    const cells = [null, 4, null, null, 2, null];
    const body = cells.map((cell) => `${cell ?? ''}${end}`).join('');
    const rows = cells.map((n) => ({ n }));
    await expectSameAtEveryCut('csv', fileWith(`n${end}${body}`), rows, keep);
    await expectSameAtEveryCut('csv', fileWith(body), rows, { ...keep, header: ['n'] });
    expect(await read('csv', fileWith(end + end), { ...keep, header: ['n'] })).toEqual([
      { n: null },
      { n: null },
    ]);
  });

  test('warns of blank lines unless the option is given', async () => {
    const warnings = [expect.stringContaining('keepEmptyRows: true')];
    expect(await told('csv', 'n\n4\n\n')).toEqual({ rows: [{ n: '4' }], warnings });
    expect(await told('csv', '\n4\n', { header: false })).toEqual({ rows: [['4']], warnings });
    expect(await told('csv', 'n\n\n4\n', { keepEmptyRows: false })).toEqual({
      rows: [{ n: '4' }],
      warnings: [],
    });
    expect(await told('csv', 'n,\n4,\n\n')).toEqual({ rows: [{ n: '4' }], warnings });
    expect((await told('csv', 'n,\n4,\n\n', { keepEmptyRows: true })).rows).toEqual([{ n: '4' }, { n: '' }]);
    expect((await told('csv', 'n\n4\n')).warnings).toEqual([]);
    expect(await told('csv', 'a,b\n\n1,2\n', { keepEmptyRows: true })).toEqual({
      rows: [{ a: '1', b: '2' }],
      warnings: [],
    });
  });
});

test.each([
  ['number', 'inf', Infinity],
  ['number', '-Inf', -Infinity],
  ['number', '+INFINITY', Infinity],
  ['number', 'nan', NaN],
  ['number', '-nan', NaN],
  ['integer', '3.0', 3],
  ['integer', '-12.00', -12],
  ['bigint', '9007199254740993.0', 9007199254740993n],
  ['integer', '1.000', 1, { decimal: '.' }],
  ['integer', '1.000,0', 1000, { decimal: ',', thousands: '.' }],
  ['number', 'nan', null, { nullValues: ['nan'] }],
])('the type %s reads %s', async (type, cell, value, options = {}) => {
  expect(await cellAs(type, cell, options)).toBe(value);
});

test.each([
  ['integer', '3.5', "'number'"],
  ['integer', 'inf', "'number'"],
  // A spreadsheet has dropped the last digits of such an id.
  ['bigint', '1.23457E+11', "'number'"],
  ['integer', '1.000', "thousands'number'"],
  ['number', '1,5', "thousands'string'"],
  ['number', 'info', "'string'"],
  ['boolean', 'yes', "'string'"],
  ['integer', 'nan', 'nullValues'],
])('%s refuses %s, and advises only what keeps it', async (type, cell, advice) => {
  const problem = await problemOf(cellAs(type, cell, { header: true, skipRows: 0 }));
  expect(problem.match(/nullValues|thousands|'number'|'string'/g).join('')).toBe(advice);
  if (/\d|inf$/.test(cell)) expect(problem).not.toContain('skipRows');
});

test('advice names no option that the reader lacks', async () => {
  for (const key of ['NA', '1,5']) {
    const problem = await problemOf(
      read('json', folderWith({ [`k=${key}/a`]: '{}' }), { types: { k: 'number' } }),
    );
    expect(problem).toMatch(/is not a number\. The type 'string' reads it\.$/);
  }
  const latin = fileWith(Buffer.from('a\ncaf\xe9\n', 'latin1'));
  await expectFailure(
    read('textPairs', latin),
    'MALFORMED_INPUT',
    'line 2',
    'textFile reads other encodings',
  );
});

test.each([
  ['json', '{"id":#}', {}],
  ['json', '[\n{"id":#}\n]', {}],
  ['json', '{"id":#}', { bigints: ['other'] }],
  ['csv', 'id\n#', { types: { id: 'number' } }],
])('%s %j with %j warns of an integer that is rounded and prints the same', async (format, text, options) => {
  expect(await told(format, text.replace('#', '-2718281828459045000'), options)).toEqual({
    rows: [{ id: -2718281828459045000 }],
    warnings: [expect.stringContaining('bigint')],
  });
  expect(await told(format, text.replace('#', String(1e20)), options)).toEqual({
    rows: [{ id: 1e20 }],
    warnings: [],
  });
});

test("a package's date is saved as its instant, and any other object as its own text", async () => {
  const printing = (json: string) => ({ toString: () => 'printed', toJSON: () => json });
  const instant = '2024-01-02T03:04:05.678Z';
  const out = await write('csv', [[[printing(instant), printing('other'), { toJSON: () => instant }]]]);
  expect(readFileSync(`${out}/part-00000`, 'utf8')).toBe(`${instant},printed,${instant}\n`);
});
