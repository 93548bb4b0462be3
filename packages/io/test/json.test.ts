import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  counter,
  expectFailure,
  expectSameAtEveryCut,
  fileWith,
  read,
  readInSteps,
  SEED,
  truncationsOf,
  write,
} from './helpers.js';
import { mayHaveLargeInteger } from '../src/json/parse.js';

const json = (content, options = {}) => read('json', fileWith(content), options);
const values = fc.array(fc.jsonValue({ maxDepth: 2 }), { maxLength: 4 });

test('lines come once wherever the file is cut', async () => {
  const path = fileWith('\ufeff[1]\r\n\r\n{"é":"\\n"}\n  \nnull');
  await expectSameAtEveryCut('json', path, [[1], { é: '\n' }, null]);
});

test('one array gives its elements, however it is laid out and arrives', async () => {
  const property = fc.asyncProperty(
    values,
    fc.constantFrom(0, 2),
    fc.nat(40),
    async (items, indent, lead) => {
      const text = JSON.stringify(items, undefined, indent);
      const bytes = Buffer.from(' '.repeat(65_536 - lead) + text);
      expect(await readInSteps('json', bytes, 65_536, { minPartitions: 3 })).toEqual(JSON.parse(text));
    },
  );
  await fc.assert(property, { seed: SEED, numRuns: 60 });
});

test('what is saved comes back, even one array alone in a file', async () => {
  const property = fc.asyncProperty(values, async (items) => {
    expect(await read('json', await write('json', [items, [items]]))).toEqual([...items, items]);
  });
  await fc.assert(property, { seed: SEED, numRuns: 40 });
});

test('a truncated array is an error', async () => {
  for (const bytes of truncationsOf(Buffer.from('[{"a":"]"},\n[1],\n2]')))
    await expectFailure(json(bytes), 'MALFORMED_INPUT');
});

test('a malformed value gives its line, or is counted', async () => {
  for (const content of ['1\n\n{oops}\n2', '[1,\n\n{oops},\n2]']) {
    await expectFailure(json(content, { minPartitions: 4 }), 'MALFORMED_INPUT', 'line 3', 'skipMalformed');
    const skipMalformed = counter();
    expect([await json(content, { skipMalformed }), skipMalformed.value]).toEqual([[1, 2], 1]);
  }
});

test('an indented array in a .jsonl file names the option that reads it', async () => {
  const path = fileWith('[\n 1\n]', 'values.jsonl');
  await expectFailure(read('json', path), 'MALFORMED_INPUT', 'line 1', "layout: 'array'");
  expect(await read('json', path, { layout: 'array' })).toEqual([1]);
});

test('an integer is never rounded', async () => {
  const content = '{"id":9007199254740993,"s":"9007199254740993","f":0.12345678901234567}';
  await expectFailure(json(content), 'MALFORMED_INPUT', 'line 1', 'bigints');
  const expected = { id: 9_007_199_254_740_993n, s: '9007199254740993', f: 0.123_456_789_012_345_66 };
  expect(await json(content, { bigints: true })).toEqual([expected]);
  expect(await read('json', await write('json', [[expected]]), { bigints: true })).toEqual([expected]);
});

test('what JSON cannot hold is refused by field', async () => {
  const cycle = { a: [] };
  cycle.a.push(cycle);
  for (const [record, mention] of [
    [{ a: [1, NaN] }, 'record.a[1] is NaN'],
    [{ m: new Map() }, 'record.m is a Map'],
    [{ f() {} }, 'record.f is'],
    [cycle, 'record.a[0] is a cycle'],
  ])
    await expectFailure(write('json', [[record]]), 'UNSUPPORTED_VALUE', mention);
});

test('an integer of 16 digits is noticed at every offset, and one of 15 at none', () => {
  for (let offset = 0; offset < 20; offset++) {
    const texts = [16, 15].map((digits) => ' '.repeat(offset) + '9'.repeat(digits));
    expect(texts.map(mayHaveLargeInteger)).toEqual([true, false]);
  }
});

test.each([[true], [['id']]])(
  'a value too deep for bigints: %j is past a limit, not malformed',
  async (bigints) => {
    const path = fileWith(`{"id":12345678901234567891,"a":${'['.repeat(50_000)}${']'.repeat(50_000)}}\n`);
    await expect(read('json', path, { bigints })).rejects.toMatchObject({ code: 'LIMIT_EXCEEDED' });
    const warnings: string[] = [];
    const warn = (warning: string) => warnings.push(warning);
    expect(await read('json', path, { bigints, skipMalformed: counter() }, { warn })).toEqual([]);
    expect(warnings).toEqual([expect.stringContaining('skipped a value that nests too deeply')]);
  },
);
