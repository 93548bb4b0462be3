import fc from 'fast-check';
import { symlinkSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { folderFor, parseFolder } from '../src/fs/hive.js';
import { planRead } from '../src/index.js';
import { openSplit } from '../src/worker.js';
import { expectFailure, folderWith, read, readPartitions, SEED } from './helpers.js';

describe('any depth', () => {
  const names = ['a.log', 'b.txt', 'x/c.log', 'x/x/d.log', 'x/y.log/e', '_tmp/f.log', 'x/.git/g.log'];
  const folder = folderWith(Object.fromEntries(names.map((name) => [name, name])));
  const all = names.slice(0, 5);

  test.each([
    ['**', all],
    ['**/*', all],
    ['**/*.log', all.toSpliced(1, 1)],
    ['**.txt', ['b.txt']],
    ['x**d.log', ['x/x/d.log']],
    ['**/x/**/d.log', ['x/x/d.log']],
    ['*/**/{c,d}.log', ['x/c.log', 'x/x/d.log']],
  ])('%s', async (pattern, expected) => {
    expect(await read('text', `${folder}/${pattern}`)).toEqual(expected);
  });

  test('recursive is named by the error that it mends', async () => {
    await expectFailure(read('text', folder), 'INVALID_ARGUMENT', 'recursive: true');
    expect(await read('text', folder, { recursive: true })).toEqual(all);
  });

  test('links neither loop nor double a directory', async () => {
    const linked = folderWith({ 'v2/a': 'a' });
    symlinkSync('v2', `${linked}/latest`);
    symlinkSync('..', `${linked}/v2/up`);
    expect(await read('text', linked, { recursive: true, withPath: true })).toEqual([
      [`${linked}/v2/a`, 'a'],
    ]);
  });

  test('an unfinished save below is refused', async () => {
    const tree = folderWith({ 'out/part-00000': 'a', 'out/_temporary/0/x': '' });
    await expectFailure(read('text', tree, { recursive: true }), 'MALFORMED_INPUT', 'not finished');
  });
});

describe('key=value folders', () => {
  const table = folderWith({
    'y=2024/town=S%C3%A3o%2FP%3D/a.json': '{"n":1}',
    'y=2025/town=__HIVE_DEFAULT_PARTITION__/a.json': '{"n":2,"y":2025}',
    _SUCCESS: '',
  });

  test('add the keys below the given folder, and only those', async () => {
    expect(await read('json', table, { types: { y: 'integer' } })).toEqual([
      { n: 1, y: 2024, town: 'São/P=' },
      { n: 2, y: 2025, town: null },
    ]);
    expect(await read('json', `${table}/y=2024`)).toEqual([{ n: 1, town: 'São/P=' }]);
    expect(await read('json', `${table}/y=2024/*`)).toEqual([{ n: 1 }]);
  });

  test('follow the cells of arrays, before the path', async () => {
    const folder = folderWith({ '_id=7/a': 'x,y\n' });
    expect(await read('csv', folder, { header: false, pathField: 'file' })).toEqual([
      ['x', 'y', '7', `${folder}/_id=7/a`],
    ]);
  });

  test('never hide a conflict', async () => {
    await expectFailure(read('json', table, { types: { town: 'integer' } }), 'MALFORMED_INPUT', 'São');
    await expectFailure(read('json', table, { types: { n: 'integer' } }), 'INVALID_ARGUMENT', 'y, town');
    await expectFailure(read('json', table, { pathField: 'n' }), 'INVALID_ARGUMENT', 'another pathField');
    await expectFailure(read('json', folderWith({ 'k=1/a': '{"k":2}' })), 'MALFORMED_INPUT', '"k"');
    await expectFailure(read('json', folderWith({ 'k=1/a': '5' })), 'MALFORMED_INPUT', 'not an object');
    await expectFailure(
      read('json', folderWith({ 'k=1/a': '{}', b: '{}' })),
      'INVALID_ARGUMENT',
      'not one table',
    );
  });

  test('have one harmless name for any key and value', () => {
    const unit = fc.constantFrom(
      'a',
      'é',
      '/',
      '\\',
      '=',
      '%',
      '41',
      '.',
      '_',
      ' ',
      '\n',
      'null',
      '__HIVE_DEFAULT_PARTITION__',
    );
    const text = fc.string({ unit, minLength: 1, maxLength: 3 });
    const property = fc.property(text, fc.option(text), (key, value) => {
      expect(folderFor(key, value)).toMatch(/^[^./\\\n=][^/\\\n=]*=[^/\\\n=]+$/);
      expect(parseFolder(folderFor(key, value))).toEqual([key, value]);
    });
    fc.assert(property, { seed: SEED, numRuns: 500 });
  });
});

test('combineFiles packs neighbours up to the split size, and still cuts large files', async () => {
  const folder = folderWith({ 1: 'a\n', 2: 'b\n', 3: 'c\nd\ne\nf\ng\n', 4: 'h\n' });
  const partitions = await readPartitions({
    format: 'text',
    paths: [folder],
    minPartitions: 4,
    combineFiles: true,
  });
  expect(partitions).toEqual([['a', 'b'], ['c', 'd', 'e'], ['f', 'g'], ['h']]);
});

test('with combineFiles, the records of earlier files come before the error of a later one', async () => {
  const folder = folderWith({ 1: '1\n', 2: '[\n2]', 3: '3\n', 4: '{oops\n' });
  const source = { format: 'json', paths: [folder], combineFiles: true };
  const settings = { parallelism: 1, maxLineLength: 100 };
  const [split] = await planRead(source, { settings });
  const records: unknown[] = [];
  const readAll = async () => {
    for await (const batch of (await openSplit(source, split, { limits: settings })).batches())
      records.push(...batch);
  };
  await expectFailure(readAll(), 'MALFORMED_INPUT', `${folder}/4, line 1`);
  expect(records).toEqual([1, 2, 3]);
});

test('a table whose log says which files count is read whole, with a warning', async () => {
  const table = folderWith({ 'a.json': '1', '_delta_log/0.json': '2' });
  const warningsOf = async (path: string) => {
    const warnings: string[] = [];
    const source = { format: 'json', paths: [path] };
    await planRead(source, { settings: { parallelism: 1 }, warn: (message) => warnings.push(message) });
    return warnings;
  };
  const keyed = folderWith({ 'a=1/b=2/c.json': '{}', '_delta_log/0.json': '2' });
  for (const path of [table, `${table}/*.json`, keyed, `${keyed}/a=1`, `${keyed}/a=1/b=2/*`])
    expect(await warningsOf(path)).toEqual([expect.stringMatching(/Delta Lake.*sc\.deltaTable/)]);
  for (const path of ['a.json', '_delta_log']) expect(await warningsOf(`${table}/${path}`)).toEqual([]);
});
