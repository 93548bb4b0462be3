// `single` and `partitionBy`, below the driver. The conformance suite covers them from the outside.
import { chmodSync, readdirSync, rmSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { FolderWriter } from '../src/write/folders.js';
import { expectFailure, fileWith, newPath, read, write } from './helpers.js';
import { plan } from './stores/planning.js';
import { RIGS } from './stores/rigs.js';

describe.each(['local', 'custom', 'hdfs', 's3'])('a single file on %s', (store) => {
  test('is whole, old or new, wherever its save is killed', async () => {
    const rig = RIGS[store]();
    onTestFinished(() => rig.close());
    const [client, folder] = [await rig.client(), rig.newPath()];
    const path = `${folder}/one.txt`;
    const save = (line: string, overwrite = true) =>
      client.run((options, settings) =>
        write('text', [[line]], { path, single: true, overwrite, ...options }, settings),
      );
    const lines = () => client.run((options, settings) => read('text', path, options, settings));
    await save('first', false);
    let before = ['first'];
    for (let step = 0; ; step++) {
      let calls = 0;
      client.gate = () => (calls++ < step ? 'served' : 'refused');
      const isSaved = await save(`${step}`).then(
        () => true,
        () => false,
      );
      client.gate = undefined;
      const now = await lines();
      expect(isSaved ? [[`${step}`]] : [before, [`${step}`]], `at call ${step}`).toContainEqual(now);
      before = now;
      if (calls <= step) break;
    }
    await expectFailure(save('unwanted', false), 'OUTPUT_EXISTS');
    expect(await lines()).toEqual(before);
  });
});

test('a single file keeps the permissions of the one that it replaces', async () => {
  const path = fileWith('old');
  chmodSync(path, 0o600);
  await write('text', [['new']], { path, single: true, overwrite: true });
  expect([statSync(path).mode & 0o777, await read('text', path)]).toEqual([0o600, ['new']]);
});

test('a value stays one folder within the output, and reads back as its text', async () => {
  const values = [
    '../up',
    '/',
    '..',
    '_temporary',
    'a\\b',
    'a\0',
    '\u0085',
    '%2F',
    'a=b',
    'é ü',
    'NULL',
    '__HIVE_DEFAULT_PARTITION__',
    null,
  ];
  const rows = values.map((key, i) => ({ cell: `=${i}`, key }));
  const path = `${newPath()}/out`;
  await write('csv', [rows], { path, partitionBy: ['key'] });
  expect([readdirSync(dirname(path)), readdirSync(path).length]).toEqual([['out'], values.length + 2]);
  expect(new Set(await read('csv', path))).toEqual(new Set(rows));
  await expectFailure(
    write('json', [[{ key: 'x'.repeat(300), n: 1 }]], { partitionBy: ['key'] }),
    'UNSUPPORTED_VALUE',
    'too long',
  );
  await expectFailure(write('json', [[[1]]], { partitionBy: ['key'] }), 'UNSUPPORTED_VALUE', 'objects');
});

test("a table's lost folder is named", async () => {
  const path = await write(
    'json',
    [
      [
        { a: '1', b: '1', n: 0 },
        { a: '1', b: '2', n: 0 },
      ],
    ],
    { partitionBy: ['a', 'b'] },
  );
  rmSync(`${path}/a=1/b=2`, { recursive: true });
  for (const input of [path, `${path}/a=1`])
    expect((await plan('json', input)).warnings).toEqual([
      expect.stringContaining('a=1/b=2/part-00000 is missing'),
    ]);
});

test('a folder that gets several files keeps its records in order', async () => {
  const pad = 'x'.repeat(900_000);
  const rows = Array.from({ length: 36 }, (_, i) => ({ i, pad, key: `${i % 18}`.padStart(2, '0') }));
  const path = await write('json', [rows], { partitionBy: ['key'], codec: 'lz4' });
  expect(readdirSync(`${path}/key=00`)).toEqual(['part-00000.lz4', 'part-00000_00001.lz4']);
  const order = rows.toSorted((a, b) => a.key.localeCompare(b.key)).map(({ i }) => i);
  expect((await read('json', path)).map(({ i }) => i)).toEqual(order);
});

test.each([
  { folders: 30_000, size: 10 },
  { folders: 500, size: 100_000 },
])('files and memory stay bounded for $folders folders', async ({ folders, size }) => {
  const now = { open: 0, held: 0 };
  const most = { ...now };
  let written = 0;
  const writer = new FolderWriter(
    { sort: (record) => [String(record), record], keyTypes: () => [] },
    async () => {
      now.open++;
      const file = {
        held: 0,
        isSending: false,
        add: () => ((file.held += size), (now.held += size), false),
        flush: async () => {},
        abort: async () => {},
        close: async () => (
          now.open--,
          (now.held -= file.held),
          (written += file.held),
          { files: [], classes: [] }
        ),
      };
      return file;
    },
  );
  for (let i = 0; i < 40_000; i++) {
    if (writer.add(i % folders)) await writer.flush();
    [most.open, most.held] = [Math.max(most.open, now.open), Math.max(most.held, now.held)];
  }
  await writer.close();
  expect([most.open <= 10_000, most.held <= 2 ** 26, now.open, written]).toEqual([
    true,
    true,
    0,
    40_000 * size,
  ]);
});
