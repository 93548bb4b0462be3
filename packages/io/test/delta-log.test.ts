import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, onTestFinished, test } from 'vitest';
import { metaData, padded, protocol, Table } from './delta-tables.js';
import { expectFailure, folderWith, newPath, read } from './helpers.js';
import { openListener, ranged } from './stores/loopback.js';

const START = [protocol(), metaData({ n: 'integer' })];
const numbersOf = async (path: string, options = {}) =>
  (await read('delta', path, options)).map(({ n }) => n);

/** Version 0 has the row 0, version 1 has 0 and 1, version 2 only 1, and version 3 has 1 and 2. */
async function history() {
  const table = new Table();
  const adds = [];
  for (const [n, name] of ['z', 'k=a b/%41+', 'a'].entries()) adds.push(await table.add(name, [{ n }]));
  table.commit(...START, adds[0]).commit({ commitInfo: {} }, { futureAction: 1 }, adds[1]);
  table.commit({ remove: { path: pathToFileURL(join(table.root, 'z')).href } }).commit(adds[2]);
  const clean = () => [0, 1, 2].forEach((version) => rmSync(join(table.log, `${padded(version)}.json`)));
  return { table, adds, clean };
}

test('each version has the files of its commits, in the order in which they were written', async () => {
  const { root } = (await history()).table;
  const versions = await Promise.all([0, 1, 2, 3, undefined].map((version) => numbersOf(root, { version })));
  expect(versions).toEqual([[0], [0, 1], [1], [1, 2], [1, 2]]);
  await expectFailure(numbersOf(root, { version: 4 }), 'INVALID_ARGUMENT', 'no version 4', 'latest is 3');
});

describe('a checkpoint', () => {
  const name = `${padded(2)}.checkpoint`;
  const partOf = (part: number, parts: number) => `${name}.${padded(part, 10)}.${padded(parts, 10)}.parquet`;
  const sidecarOf = async (table: Table, add: object) => ({
    sidecar: { path: 'a%20b.parquet', sizeInBytes: await table.writeParquet('_sidecars/a b.parquet', [add]) },
  });

  test.each<[string, (table: Table, add: object) => Promise<unknown>]>([
    [
      'classic',
      (table, add) => table.writeParquet(`${name}.parquet`, [...START, add, { remove: { path: 'z' } }]),
    ],
    [
      'in parts',
      (table, add) =>
        Promise.all([START, [add]].map((part, i) => table.writeParquet(partOf(i + 1, 2), part))),
    ],
    [
      'V2, in JSON',
      async (table, add) =>
        table.writeJson(`${name}.80a0-83e8.json`, [...START, await sidecarOf(table, add)]),
    ],
    [
      'V2, in Parquet',
      async (table, add) => table.writeParquet(`${name}.parquet`, [...START, await sidecarOf(table, add)]),
    ],
  ])('that is %s stands for the commits before it', async (_, writeCheckpoint) => {
    const { table, adds, clean } = await history();
    await writeCheckpoint(table, adds[1]);
    expect(await numbersOf(table.root, { version: 1 })).toEqual([0, 1]);
    clean();
    expect([await numbersOf(table.root), await numbersOf(table.root, { version: 2 })]).toEqual([[1, 2], [1]]);
    await expectFailure(
      numbersOf(table.root, { version: 1 }),
      'FILE_NOT_FOUND',
      'next that can be read is 2',
    );
  });

  test('that lacks a part, or is empty, is passed over', async () => {
    const { table } = await history();
    await table.writeParquet(partOf(1, 2), START);
    await table.writeParquet(partOf(2, 3), START);
    writeFileSync(join(table.log, `${name}.parquet`), '');
    expect(await numbersOf(table.root)).toEqual([1, 2]);
  });

  test('is found on a web server, which lists nothing', async () => {
    const { table, adds, clean } = await history();
    const server = await openListener(
      (call) => call,
      ({ path, headers }) => {
        try {
          return ranged(readFileSync(join(table.root, path.slice('/t'.length))), headers.range);
        } catch {
          return { status: 404 };
        }
      },
    );
    onTestFinished(() => server.close());
    const address = `${server.origin}/t`;
    expect(await numbersOf(address, { version: 1 })).toEqual([0, 1]);
    await expectFailure(numbersOf(address), 'MALFORMED_INPUT', 'Only a local table may have local files');
    await table.writeParquet(`${name}.parquet`, [...START, adds[1]]);
    table.writeJson('_last_checkpoint', [{ version: 2 }]);
    clean();
    expect(await numbersOf(address)).toEqual([1, 2]);
    await expectFailure(numbersOf(address, { version: 0 }), 'FILE_NOT_FOUND', 'cleaned out');
    await expectFailure(numbersOf(`${address}?key=secret`), 'INVALID_ARGUMENT', 'no query');
  });
});

test.each<[string, (commit: string, table: Table) => void, string]>([
  ['a commit is missing', (commit) => rmSync(commit), `lacks the commit ${padded(2)}.json`],
  ['a commit is cut', (commit) => writeFileSync(commit, '{}\n{"remove":{"pa'), 'line 2'],
  ['a commit is empty', (commit) => writeFileSync(commit, ''), 'it is empty'],
  ['a commit is not UTF-8', (commit) => writeFileSync(commit, '{"é":1}', 'latin1'), 'not UTF-8'],
  ['a file has no size', (commit) => writeFileSync(commit, '{"add":{"path":"b"}}'), 'no size'],
  [
    'the checksum disagrees',
    (_, table) => table.writeJson(`${padded(3)}.crc`, [{ numFiles: 3 }]),
    'counts 3',
  ],
])('a log is refused if %s', async (_, damage, problem) => {
  const { table } = await history();
  damage(join(table.log, `${padded(2)}.json`), table);
  await expectFailure(numbersOf(table.root), 'MALFORMED_INPUT', problem);
});

test('what is not there is named', async () => {
  await expectFailure(numbersOf(newPath()), 'FILE_NOT_FOUND', 'does not exist');
  await expectFailure(numbersOf(folderWith({ 'a.parquet': '' })), 'INVALID_ARGUMENT', 'not a Delta table');
  const { root } = (await history()).table;
  rmSync(join(root, 'z'));
  await expectFailure(
    numbersOf(root, { version: 1 }),
    'FILE_NOT_FOUND',
    'Version 1',
    'VACUUM',
    `${root}/z does not exist`,
  );
});

test.each([
  [protocol('deletionVectors', 'catalogManaged'), 'the feature catalogManaged,'],
  [{ protocol: { minReaderVersion: 4 } }, 'version 4 of the reader protocol'],
  [metaData({ n: 'integer' }, { format: { provider: 'orc' } }), 'orc'],
  [metaData({ n: { type: 'array', elementType: 'variant' } }), 'the type variant in its column n'],
  [{ add: { path: 'a', size: 9, deletionVector: { storageType: 'x' } } }, 'storage type'],
])('%j is refused by name, from its version on', async (action, feature) => {
  const { root } = (await history()).table.commit(action);
  await expectFailure(numbersOf(root), 'MALFORMED_INPUT', feature, 'cannot read');
  expect(await numbersOf(root, { version: 3 })).toEqual([1, 2]);
});
