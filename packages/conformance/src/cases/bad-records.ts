import { appendFileSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import type { Rejects } from '@tsrdd/api';
import { check, CORE, TIGHT, type Case } from '../case.js';
import { holds, rejects, same, throws } from '../expect.js';
import { onceIn } from '../gate.js';

function fileIn(folder: string, name: string, contents: string | Uint8Array): string {
  writeFileSync(join(folder, name), contents);
  return join(folder, name);
}

function linesOf(count: number, lineAt: (line: number) => string): string {
  return Array.from({ length: count }, (_, i) => `${lineAt(i + 1)}\n`).join('');
}

/** Each as its operation, its line and its record. */
async function rejected(bad: Rejects): Promise<unknown[]> {
  return (await bad.records.collect()).map(({ step, line, record }) => [step.split(' ')[0], line, record]);
}

function even(n: number): number {
  if (n % 2 === 1) throw new RangeError(`${n} is odd`);
  return n;
}

export const badRecordCases: readonly Case[] = [
  check(
    'rejects',
    'rows and records that fail are kept with their lines, in a file that is split',
    async ({ sc, tempFolder }) => {
      const text = linesOf(3000, (line) =>
        line % 1000 === 7 ? '{"n":' : line === 20 ? '' : `{"n":${line}}`,
      );
      const file = fileIn(tempFolder(), 'events.jsonl', text);
      const bad = sc.rejects();
      const clean = sc
        .jsonFile<{ n: number }>(file, { rejects: bad, minPartitions: 5 })
        .filter(({ n }) => n > 10)
        .map(({ n }) => (n % 1400 === 1 ? even(n) : n), { rejects: bad });
      same([await clean.count(), bad.count], [2985, 5]);
      same(await rejected(bad), [
        ['jsonFile', 7, '{"n":'],
        ['jsonFile', 1007, '{"n":'],
        ['jsonFile', 2007, '{"n":'],
        ['map', 1401, { n: 1401 }],
        ['map', 2801, { n: 2801 }],
      ]);
      const last = (await bad.records.collect())[4];
      same([last.error, last.file], [{ name: 'RangeError', message: '2801 is odd' }, file]);
    },
    CORE,
  ),
  check(
    'rejects',
    'a line counts the breaks within quotes, in a compressed file too',
    async ({ sc, tempFolder }) => {
      const csv = 'id,note\r\n2,"two\r\nlines"\r\n\r\nx,wrong\r\n3,odd\r\n4,a,b\r\n';
      for (const [name, contents] of [
        ['a.csv', csv],
        ['a.csv.gz', gzipSync(csv)],
      ] as const) {
        const bad = sc.rejects();
        const rows = sc.csvFile(fileIn(tempFolder(), name, contents), {
          types: { id: 'integer' },
          rejects: bad,
        });
        same(await rows.map(({ id }) => even(id), { rejects: bad }).collect(), [2]);
        same(await rejected(bad), [
          ['csvFile', 5, 'x,wrong'],
          ['csvFile', 7, '4,a,b'],
          ['map', 6, { id: 3, note: 'odd' }],
        ]);
      }
    },
  ),
  check('rejects', 'a line with invalid bytes is rejected alone', async ({ sc, tempFolder }) => {
    const bytes = Buffer.concat([Buffer.from('a\n\ufffd\nb'), Buffer.of(0xff), Buffer.from('\nc\n')]);
    const file = fileIn(tempFolder(), 'damaged', bytes);
    const bad = sc.rejects();
    same(await sc.textFile(file, { rejects: bad }).collect(), ['a', '\ufffd', 'c']);
    same(await sc.csvFile(file, { rejects: bad }).collect(), [{ a: '\ufffd' }, { a: 'c' }]);
    same(await rejected(bad), [
      ['textFile', 3, 'b\ufffd'],
      ['csvFile', 3, 'b\ufffd'],
    ]);
  }),
  check('rejects', 'each step takes it, and a rejected record gives nothing', async ({ sc }) => {
    const bad = sc.rejects();
    const options = { rejects: bad };
    const numbers = sc.parallelize([2, 3, 4], 2);
    const twice = function* (n: number): Generator<number> {
      yield n;
      yield even(n);
    };
    same(await numbers.flatMap(twice, options).collect(), [2, 2, 4, 4]);
    same(await numbers.filter(even, options).collect(), [2, 4]);
    same(await numbers.keyBy(String).mapValues(even, options).keys().collect(), ['2', '4']);
    same(await numbers.mapAsync(async (n) => even(n), options).collect(), [2, 4]);
    same(await numbers.mapBatches(2, (batch) => batch.map(even), options).collect(), [2]);
    same(await rejected(bad), [
      ['flatMap', undefined, 3],
      ['filter', undefined, 3],
      ['mapValues', undefined, ['3', 3]],
      ['mapAsync', undefined, 3],
      ['mapBatches', undefined, 3],
      ['mapBatches', undefined, 4],
    ]);
    await rejects(numbers.map(async (n) => n, options).count(), 'UNEXPECTED_PROMISE');
  }),
  check(
    'rejects',
    'retries, a sort and a second action count nothing twice, and reading calls no function',
    async ({ sc, tempFolder }) => {
      const [isFirstTime, calls] = [onceIn(tempFolder()), join(tempFolder(), 'calls')];
      const bad = sc.rejects();
      const sorted = sc
        .range(0, 40, 1, 4)
        .map((n) => (appendFileSync(calls, '.'), even(n)), { rejects: bad })
        .map((n) => (n === 18 && isFirstTime() ? even(1) : n))
        .sortBy((n) => -n);
      same([await sorted.count(), await sorted.first(), bad.count], [20, 38, 20]);
      const before = readFileSync(calls).length;
      same(await bad.records.map(({ record }) => record).take(3), [1, 3, 5]);
      same(readFileSync(calls).length, before);
    },
    { settings: TIGHT },
  ),
  check(
    'rejects',
    'many need not fit in memory',
    async ({ sc }) => {
      const bad = sc.rejects();
      same(await sc.range(0, 60_000, 1, 2).map(even, { rejects: bad }).count(), 30_000);
      const positions = bad.records.map(({ record }) => record as number).zipWithIndex();
      same(await positions.filter(([n, i]) => n === 2 * i + 1).count(), 30_000);
    },
    { settings: TIGHT },
  ),
  check('rejects', 'past a maximum, the action fails and saves nothing', async ({ sc, tempFolder }) => {
    const out = join(tempFolder(), 'out');
    const save = (bad: Rejects): Promise<void> =>
      sc
        .range(0, 100, 1, 4)
        .filter((n) => n < 10, { rejects: bad })
        .map((n) => (n < 4 ? even(n) : n), { rejects: bad })
        .saveAsTextFile(out);
    const strict = sc.rejects({ maxRatio: 0.19, name: 'odd ones' });
    await rejects(save(strict), 'TOO_MANY_REJECTS', '2 of its 10', 'odd ones');
    await rejects(save(sc.rejects({ maxCount: 1 })), 'TOO_MANY_REJECTS', 'maxCount');
    same([existsSync(out), await strict.records.count()], [false, 2]);
    await save(sc.rejects({ maxRatio: 0.2, maxCount: 2 }));
    const early = sc
      .range(0, 100, 1, 50)
      .map((n) => (n < 2 ? even(n) : n), { rejects: sc.rejects({ maxRatio: 0.01 }) });
    for await (const n of early) holds(n !== 1, 'one partition is not judged by itself');
  }),
  check('rejects', 'wrong options are refused', async ({ sc }) => {
    const [numbers, bad] = [sc.range(0, 1), sc.rejects()];
    throws(() => sc.rejects({ maxRatio: 5 }), 'INVALID_ARGUMENT', 'maxRatio');
    throws(() => numbers.map(even, { rejects: [] as never }), 'INVALID_ARGUMENT', 'sc.rejects');
    throws(() => numbers.map(even, { reject: bad } as never), 'INVALID_ARGUMENT', 'rejects');
    throws(() => numbers.filter(even, bad as never), 'INVALID_ARGUMENT', '{ rejects: bad }');
    throws(() => sc.jsonFile('a', { rejects: bad, skipMalformed: sc.accumulator(0) }), 'INVALID_ARGUMENT');
  }),
  check(
    'errors',
    'an error about one record has it, its line and a replay',
    async ({ sc, tempFolder }) => {
      const file = fileIn(
        tempFolder(),
        'orders.csv',
        linesOf(2000, (n) => (n === 1 ? 'id,item' : `${n === 1501 ? n : 2 * n},tea`)),
      );
      const rows = sc.csvFile(file, { types: { id: 'integer' }, minPartitions: 3 });
      const record = { id: 1501, item: 'tea' };
      const actions = [
        () => rows.map(({ id }) => even(id)).count(),
        () =>
          rows
            .mapAsync(async (row) => row)
            .filter(({ id }) => even(id))
            .count(),
        () =>
          rows
            .union(sc.emptyRDD())
            .mapAsync(async ({ id }) => even(id))
            .count(),
        () => rows.foreach(({ id }) => even(id)),
      ];
      for (const action of actions) {
        const error = await rejects(action(), 'USER_ERROR', 'tea', `${file}, line 1501`);
        same([error.record, error.source], [record, { file, line: 1501 }]);
        same(await error.replay().catch((thrown: Error) => thrown.message), '1501 is odd');
      }
      const late = await rejects(
        rows
          .repartition(2)
          .map(({ id }) => even(id))
          .count(),
        'USER_ERROR',
      );
      same([late.record, late.source], [record, undefined]);
    },
    CORE,
  ),
  check('errors', 'a saver names the record that it refuses', async ({ sc, tempFolder }) => {
    const file = fileIn(
      tempFolder(),
      'a.jsonl',
      linesOf(50, (n) => (n === 12 ? '{"n":"x","more":1}' : `{"n":${n}}`)),
    );
    const rows = sc.jsonFile<object>(file, { minPartitions: 2 }).map((row) => ({ ...row }));
    const saves = [
      () => rows.saveAsCsvFile(join(tempFolder(), 'out')),
      () => rows.saveAsParquetFile(join(tempFolder(), 'out'), { schema: { n: 'double' } }),
    ];
    for (const save of saves) {
      const { record, source } = await rejects(save(), 'UNSUPPORTED_VALUE', 'line 12');
      same(
        [record, source],
        [
          { n: 'x', more: 1 },
          { file, line: 12 },
        ],
      );
    }
  }),
  check(
    'errors',
    'a saver names a record that it refuses before it writes any',
    async ({ sc, tempFolder }) => {
      const out = join(tempFolder(), 'out');
      for (const record of [[2812], { n: 'x' }]) {
        const lines = linesOf(3000, (n) => JSON.stringify(n === 2812 ? record : { n }));
        const file = fileIn(tempFolder(), 'a.jsonl', lines);
        const rows = sc.jsonFile<object>(file, { minPartitions: 3 }).filter((row) => row !== null);
        for (const options of [{}, { single: true }, { schema: { n: 'double' }, fileSize: '1MB' }] as const) {
          const error = await rejects(rows.saveAsParquetFile(out, options), 'UNSUPPORTED_VALUE', 'line 2812');
          same([error.record, error.source], [record, { file, line: 2812 }]);
        }
      }
    },
  ),
  check('errors', 'a record of Parquet is whole, and has its row', async ({ sc, tempFolder }) => {
    const file = join(tempFolder(), 'a.parquet');
    await sc
      .range(0, 3000, 1, 1)
      .map((n) => ({ n, twice: 2 * n }))
      .saveAsParquetFile(file, { single: true });
    const late = sc.parquetFile<{ n: number }>(file).filter(({ n }) => n > 2500);
    const error = await rejects(late.map(({ n }) => even(n)).count(), 'USER_ERROR', 'row 2502');
    same(
      [error.record, error.source],
      [
        { n: 2501, twice: 5002 },
        { file, row: 2502 },
      ],
    );
  }),
  check('lineField', 'gives the line in the whole file', async ({ sc, tempFolder }) => {
    const json = fileIn(
      tempFolder(),
      'a.jsonl',
      linesOf(900, (n) => (n % 10 === 0 ? '' : `{"n":${n}}`)),
    );
    const numbered = sc.jsonFile<{ n: number; line: number }>(json, { lineField: 'line', minPartitions: 4 });
    same(await numbered.filter(({ n, line }) => n === line).count(), 810);
    const csv = fileIn(tempFolder(), 'a.csv', 'a\n"x\ny"\nz\n');
    same(await sc.csvFile(csv, { lineField: 'at' }).collect(), [
      { a: 'x\ny', at: 2 },
      { a: 'z', at: 4 },
    ]);
    await rejects(sc.csvFile(csv, { lineField: 'a' }).count(), 'INVALID_ARGUMENT', 'lineField');
  }),
  check('showRecords', 'false keeps records out of messages', async ({ startContext, tempFolder }) => {
    const sc = await startContext({ showRecords: false });
    const file = fileIn(tempFolder(), 'a.csv', 'n\nsecret\n');
    const failures = [
      sc
        .textFile(file)
        .map((line) => line === 'n' || JSON.parse(line))
        .count(),
      sc.csvFile(file, { types: { n: 'number' } }).count(),
      sc.jsonFile(file).count(),
      (sc.csvFile(file) as never as { sum(): Promise<number> }).sum(),
    ];
    const errors = await Promise.all(failures.map((failure) => failure.catch((error: unknown) => error)));
    for (const { stack } of errors as Error[]) holds(!stack!.includes('secret'), `no record is in ${stack}`);
    same((errors[0] as { record: unknown }).record, 'secret');
  }),
];
