import fc from 'fast-check';
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { gunzipSync, gzipSync } from 'node:zlib';
import { describe, expect, onTestFinished, test } from 'vitest';
import { prefixAfter } from '../src/table/file-names.js';
import { OutputJob, TableChanged } from '../src/writing.js';
import { expectFailure, folderWith, newPath, read, SEED, sinkOf, write, writePart } from './helpers.js';
import { plan } from './stores/planning.js';
import { RIGS } from './stores/rigs.js';

const PARQUET = { compression: 'snappy' };
const partsOf = (path: string) =>
  readdirSync(path, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile() && !/^_(SUCCESS|tsrdd)/.test(entry.name))
    .map((entry) => `${entry.parentPath}/${entry.name}`.slice(path.length + 1))
    .sort();
const append = (format: string, path: string, records: unknown[], options = {}) =>
  write(format, [records], { path, mode: 'append', ...options });
const replace = (format: string, path: string, records: unknown[], options = {}) =>
  append(format, path, records, { mode: 'replacePartitions', partitionBy: ['k'], ...options });

describe('the order of commits', () => {
  test('each name sorts after any that came before', () => {
    const name = fc.oneof(
      fc.string({ unit: 'binary', minLength: 1 }),
      fc.constantFrom('part-v999999-0', 'part-r-00000', 'zz', 'part-v000001-z'),
    );
    const property = fc.property(name, (first) => {
      const second = `${prefixAfter(first)}00000`;
      expect([first < second, second < `${prefixAfter(second)}00000`]).toEqual([true, true]);
    });
    fc.assert(property, { seed: SEED, numRuns: 500 });
  });

  test.each(['local', 's3', 'hdfs', 'custom'])(
    'on %s, the append that began first and commits last sorts last',
    async (store) => {
      const rig = RIGS[store]();
      onTestFinished(() => rig.close());
      const path = rig.newPath();
      await (
        await rig.client()
      ).run(async (options, settings) => {
        const sink = sinkOf('text', { path, mode: 'append', ...options });
        const slow = await OutputJob.begin(sink, settings);
        const part = await writePart(await slow.conform(sink), slow, 0, ['slow']);
        await write('text', [['quick']], sink, settings);
        await slow.commit(sink, [part]);
        expect(await read('text', path, options, settings)).toEqual(['quick', 'slow']);
      });
      expect(rig.namesIn(path)).toEqual(['_SUCCESS', '_tsrdd.json', 'part-00000', 'part-v000001-00000']);
    },
  );

  test('a job whose table has got other columns meanwhile changes nothing', async () => {
    const sink = sinkOf('csv', { mode: 'append', columns: ['a', 'b'] });
    const job = await OutputJob.begin(sink, {} as never);
    const part = await writePart(await job.conform(sink), job, 0, [{ a: 1, b: 2 }]);
    await append('csv', sink.path, [{ b: 3, a: 4 }]);
    await expect(job.commit(sink, [part])).rejects.toBeInstanceOf(TableChanged);
    await job.abort();
    expect(readdirSync(sink.path)).toEqual(['_SUCCESS', '_tsrdd.json', 'part-00000']);
  });

  test.each([
    ['', 'local'],
    ['/k=1', 'local'],
    ['', 'custom'],
  ])('a listing of table%s on %s that a commit overtakes is made again', async (folder, store) => {
    const rig = RIGS[store]();
    onTestFinished(() => rig.close());
    const [path, writer, reader] = [rig.newPath(), await rig.client(), await rig.client()];
    const save = (n: number) =>
      writer.run((options) =>
        replace(
          'json',
          path,
          [1, 2].map((j) => ({ k: 1, j, n })),
          { partitionBy: ['k', 'j'], ...options },
        ),
      );
    await save(1);
    await save(2);
    reader.gate = async (call) => {
      // By then the other folder has been listed.
      if (call !== `list ${path}/k=1/j=2`) return 'served';
      reader.gate = undefined;
      await save(3);
      return 'served';
    };
    const rows = await reader.run((options) => read('json', path + folder, options));
    expect(rows.map(({ n }) => n)).toEqual([3, 3]);
  });
});

test.each(['local', 'custom'])(
  'on %s, a save makes as many calls to a large table as to a small one',
  async (store) => {
    const rig = RIGS[store]();
    onTestFinished(() => rig.close());
    const client = await rig.client();
    const callsWith = (days: number) =>
      client.run(async (options, settings) => {
        const sink = { path: rig.newPath(), partitionBy: ['k'], ...PARQUET, ...options };
        await write(
          'parquet',
          [Array.from({ length: days }, (_, k) => ({ k: k + 10, n: 1 }))],
          sink,
          settings,
        );
        const calls: string[] = [];
        client.gate = (call) => (calls.push(call), 'served');
        for (const mode of ['append', 'replacePartitions'])
          await write('parquet', [[{ k: 11, n: 2 }]], { ...sink, mode }, settings);
        client.gate = undefined;
        return calls.length;
      });
    expect(await callsWith(25)).toBe(await callsWith(3));
  },
);

describe("the spelling of a table's folders", () => {
  const day = new Date('2024-01-02');
  test.each([
    [['k=01', 'k=12'], 1, 'k=01'],
    [['k=01', 'k=12'], 2, 'k=02'],
    [['k=01'], '1', 'k=1'],
    [['k=0.5', 'k=1.0'], 1, 'k=1.0'],
    [['k=0.5', 'k=1.0'], 2, 'k=2.0'],
    [['k=9007199254740992'], 9_007_199_254_740_993n, 'k=9007199254740993'],
    [['k=New%20York'], 'New York', 'k=New%20York'],
    [['k=True'], false, 'k=False'],
    [['k=1', 'k=NULL'], null, 'k=NULL'],
    [['k=a', 'k=NULL'], null, 'k=__HIVE_DEFAULT_PARTITION__'],
    [['k=2024-01-01'], day, 'k=2024-01-02'],
    [['k=2024-01-01 00%3A00%3A00'], day, 'k=2024-01-02 00%3A00%3A00'],
    [['k=2024-01-02%2001%3A00%3A00.000000+01%3A00'], day, 'k=2024-01-02%2001%3A00%3A00.000000+01%3A00'],
    [['k=2024-01-01%2000%3A00%3A00%2B00'], new Date(+day + 5), 'k=2024-01-02 00%3A00%3A00.005+00'],
  ])('beside %j, %o goes to %s', async (folders, k, wanted) => {
    const path = folderWith(Object.fromEntries(folders.map((name) => [`${name}/data`, '{}'])));
    await replace('json', path, [{ k, n: 1 }]);
    const others = folders.filter((name) => name !== wanted).map((name) => `${name}/data`);
    expect(partsOf(path).map((name) => name.replace(/part-.*/, ''))).toEqual(
      [...others, `${wanted}/`].sort(),
    );
  });

  test('every folder that holds a value is replaced', async () => {
    const path = folderWith({ 'k=01/j=a%20b/x': '{}', 'k=1/j=a b/x': '{}', 'k=1/j=c/x': '{}' });
    await replace('json', path, [{ k: 1, j: 'a b', n: 1 }], { partitionBy: ['k', 'j'] });
    expect(partsOf(path)).toEqual(['k=01/j=a%20b/z-part-v000001-00000', 'k=1/j=c/x']);
  });

  test("_id and a date are spelt as Spark's in a new table, and as they were in an earlier release's", async () => {
    const options = { ...PARQUET, partitionBy: ['_id', 'on'], dateKeys: ['on'] };
    const fresh = await write('parquet', [[{ _id: 1, on: day, n: 1 }]], options);
    expect(partsOf(fresh)).toEqual(['_id=1/on=2024-01-02/part-00000.snappy.parquet']);
    expect(await read('parquet', `${fresh}/*`)).toEqual([{ n: 1, on: '2024-01-02' }]);
    await expectFailure(
      write('parquet', [[{ _id: 1, on: new Date(5), n: 1 }]], options),
      'UNSUPPORTED_VALUE',
      'record.on',
      'midnight',
    );

    const old = folderWith({
      '%5Fid=1/on=2024-01-02T00%3A00%3A00.000Z/part-00000': readFileSync(`${fresh}/${partsOf(fresh)[0]}`),
    });
    await replace(
      'parquet',
      old,
      [1, 2].map((_id) => ({ _id, on: day, n: 2 })),
      options,
    );
    expect(partsOf(old)).toEqual([
      '%5Fid=1/on=2024-01-02T00%3A00%3A00.000Z/part-v000001-00000.snappy.parquet',
      '%5Fid=2/on=2024-01-02T00%3A00%3A00.000Z/part-00000.snappy.parquet',
    ]);
  });
});

describe('a CSV table', () => {
  test("keeps another program's delimiter, order of columns, extension and codec", async () => {
    const path = folderWith({ 'sales.csv.gz': gzipSync('b;a\n1;2\n') });
    await append('csv', path, [{ a: 3, b: 4 }, { a: 5 }]);
    expect(gunzipSync(readFileSync(`${path}/z-part-v000001-00000.csv.gz`)).toString()).toBe('b;a\n4;3\n;5\n');
    await expectFailure(append('csv', path, [{ a: 1, c: 2 }]), 'UNSUPPORTED_VALUE', '"c"', 'table');
    await expectFailure(append('csv', path, [{ a: 1 }], { columns: ['a'] }), 'INVALID_ARGUMENT', 'lacks "b"');
    await expectFailure(append('csv', path, [[1, 2]], { columns: ['a', 'b'] }), 'UNSUPPORTED_VALUE', 'order');
  });

  test('never takes a first row of data for a header to copy', async () => {
    const path = folderWith({ 'part-00000': 'x,1\n' });
    const headless = { header: false, stated: ['header'] };
    await expectFailure(append('csv', path, [['y', 2]]), 'UNSUPPORTED_VALUE', 'header: false');
    await expectFailure(append('csv', path, [['y']], headless), 'UNSUPPORTED_VALUE', '2 columns');
    await expectFailure(
      append('csv', path, [{ a: 'y', b: 2 }], headless),
      'UNSUPPORTED_VALUE',
      'columns option',
    );
    await append('csv', path, [['y', 2]], headless);
    expect(await read('text', path)).toEqual(['x,1', 'y,2']);
  });

  test('keeps how tsrdd saved it, and the order of columns that no header names', async () => {
    const path = await write('csv', [[{ a: '=1', b: 2 }]], { delimiter: '|', header: false });
    await append('csv', path, [{ b: 3, a: '=4' }]);
    expect(await read('csv', path, { header: false })).toEqual([
      ['=1', '2'],
      ['=4', '3'],
    ]);
    await expectFailure(
      append('csv', path, [{ a: 1 }], { stated: ['delimiter'] }),
      'INVALID_ARGUMENT',
      'delimiter: "|"',
    );
  });

  test('gets its columns from its first records, though an empty save came first', async () => {
    const path = await append('csv', newPath(), [], { codec: 'gzip' });
    await append('csv', path, [{ a: '=1' }]);
    await append('csv', path, []);
    expect(await read('csv', path)).toEqual([{ a: '=1' }]);
  });

  test('reads back what was added to it both through a folder and through its top', async () => {
    const path = await write('csv', [[{ k: 'x', a: '=1' }]], { partitionBy: ['k'] });
    await append('csv', `${path}/k=x`, [{ a: '=2' }]);
    await append('csv', path, [{ k: 'x', a: '=3' }], { partitionBy: ['k'] });
    expect((await read('csv', path)).map(({ a }) => a)).toEqual(['=1', '=2', '=3']);
  });
});

test('a Parquet table of days that were saved one by one takes what its first and last can hold', async () => {
  const path = newPath();
  const warnings: string[] = [];
  await write('parquet', [[{ a: 0.5, b: 'x', c: true }]], { ...PARQUET, path: `${path}/k=1` });
  const sink = sinkOf('parquet', {
    ...PARQUET,
    path: `${path}/k=2`,
    schema: [
      ['a', 'int32'],
      ['b', 'null'],
    ],
  });
  const job = await OutputJob.begin(sink, {} as never, { warn: (message) => warnings.push(message) });
  await job.commit(sink, [await writePart(sink, job, 0, [{ a: 1 }])]);
  expect(warnings).toEqual([
    expect.stringMatching(/column a is 'int32' here, but 'double' .*partitionBy: \["k"\]/),
  ]);
  await replace('parquet', path, [{ k: 3, a: 1.5, b: 'y', c: false }], PARQUET);
  expect((await read('parquet', path)).at(-1)).toEqual({ k: '3', a: 1.5, b: 'y', c: false });
});

test('a folder that was deleted is not missed once it is replaced', async () => {
  const path = await write('json', [[{ k: 'a', n: 1 }], [{ k: 'a', n: 2 }], [{ k: 'b', n: 3 }]], {
    partitionBy: ['k'],
  });
  rmSync(`${path}/k=a`, { recursive: true });
  await replace('json', path, [{ k: 'a', n: 4 }]);
  expect((await plan('json', path)).warnings).toEqual([]);
});

test('a folder that was replaced on its own is not missed, and a part that was lost is', async () => {
  const path = await write('json', [[{ k: 'a', n: 1 }], [{ k: 'b', n: 2 }], [{ k: 'c', n: 3 }]], {
    partitionBy: ['k'],
  });
  await write('json', [[{ n: 4 }]], { path: `${path}/k=b`, overwrite: true });
  await replace('json', path, [{ k: 'c', n: 5 }]);
  expect((await plan('json', path)).warnings).toEqual([]);
  writeFileSync(`${path}/k=a/part-00000`, '');
  expect((await plan('json', path)).warnings).toEqual([expect.stringContaining('k=a/part-00000 has 0 of')]);
});

test.each([
  ['Delta Lake', { 'k=1/a': '{}', '_delta_log/0.json': '{}' }, ''],
  ['part of a table of Delta Lake', { 'k=1/a': '{}', '_delta_log/0.json': '{}' }, '/k=2'],
  ['Hudi', { '.hoodie/hoodie.properties': '' }, ''],
  ["Spark's streaming", { '_spark_metadata/0': '' }, ''],
  ['Iceberg', { 'data/k=1/a': '{}', 'metadata/v1.metadata.json': '{}' }, '/data'],
  ['has not finished', { 'k=1/a': '{}', '_temporary/0/b': '' }, ''],
  ['has not finished', { 'k=1/a': '{}', 'k=1/_temporary/0/b': '' }, ''],
  ['partitionBy: ["j"]', { 'j=1/a': '{}' }, ''],
  ['partitionBy: ["k","j"]', { 'k=1/j=1/a': '{}', 'k=2/a': '{}' }, ''],
  ['leave out partitionBy', { a: '{}' }, ''],
  ['not one table', { 'k=1/a': '{}', 'notes/a': 'mine' }, ''],
  ['holds parquet files', { 'k=1/a': 'PAR1' }, ''],
  ['holds zip files', { 'k=1/a.zip': 'PK\x03\x04' }, ''],
  ['holds csv files', { 'k=1/a.csv': 'n' }, ''],
])('a save is refused with "%s", and changes nothing', async (words, files, folder) => {
  const path = folderWith(files);
  const before = readdirSync(path, { recursive: true });
  for (const mode of ['append', 'replacePartitions'])
    await expect(replace('json', path + folder, [{ k: 1, n: 1 }], { mode })).rejects.toThrow(words);
  expect(readdirSync(path, { recursive: true })).toEqual(before);
});

describe("a job's folder from another machine", () => {
  function leftBy(daysAgo: number): string {
    const path = newPath();
    mkdirSync(`${path}/_temporary/tsrdd-job-1`, { recursive: true });
    const owner = {
      job: 'tsrdd-job-1',
      machine: 'another',
      pid: 1,
      began: Date.now() - daysAgo * 86_400_000,
    };
    writeFileSync(`${path}/_temporary/tsrdd-job-1/_STARTED`, JSON.stringify(owner));
    return path;
  }

  test('does not stop a first save', async () => {
    expect(readdirSync(await write('text', [['a']], { path: leftBy(0) }))).toEqual([
      '_SUCCESS',
      '_tsrdd.json',
      'part-00000',
    ]);
  });

  test.each([
    [6, true],
    [8, false],
  ])('after %d days, an append keeps it: %s', async (days, isKept) => {
    expect(readdirSync(await append('text', leftBy(days), ['a'])).includes('_temporary')).toBe(isKept);
  });
});
