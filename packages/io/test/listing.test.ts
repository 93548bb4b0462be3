import { symlinkSync } from 'node:fs';
import { posix, relative } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { expectFailure, folderWith, read, write } from './helpers.js';

const names = ['a1', 'a2', 'b1', '_hidden', '.hidden', 'x,y', '[z]', 'año 1', 'sub/c', 'sub/_SUCCESS'];
const folder = folderWith(Object.fromEntries(names.map((name) => [name, name])));

test.each([
  ['a?', ['a1', 'a2']],
  ['[!a]1', ['b1']],
  ['[a-b]1', ['a1', 'b1']],
  ['{b1,a2,sub/c}', ['a2', 'b1', 'sub/c']],
  ['{a1,a?}', ['a1', 'a2']],
  ['*/c', ['sub/c']],
  ['*', ['[z]', 'a1', 'a2', 'año 1', 'b1', 'sub/c', 'x,y']],
  ['sub/', ['sub/c']],
  ['x,y', ['x,y']],
  ['[z]', ['[z]']],
  ['\\[z*', ['[z]']],
  ['año 1', ['año 1']],
  ['an\u0303o*', ['año 1']],
  ['_hidden', ['_hidden']],
])('%s', async (pattern, expected) => {
  expect(await read('text', `${folder}/${pattern}`)).toEqual(expected);
});

test('lists keep their order, and paths may be relative or URLs', async () => {
  const paths = [
    `${folder}/b1,${folder}/a1`,
    `${relative('.', folder)}/a[2]`,
    pathToFileURL(`${folder}/año 1`).href,
  ];
  expect(await read('text', paths)).toEqual(['b1', 'a1', 'a2', 'año 1']);
});

test('what cannot be read is named', async () => {
  await expectFailure(read('text', `${folder}/none`), 'FILE_NOT_FOUND', 'none does not exist');
  await expectFailure(read('text', `${folder}/a1,${folder}/q*`), 'FILE_NOT_FOUND', 'No file matches', 'q*');
  await expectFailure(read('text', folder), 'INVALID_ARGUMENT', `${folder}/sub`, `${folder}/*`);
  await expectFailure(read('text', `${folder}/[z-a]`), 'INVALID_ARGUMENT', 'backwards');
  await expectFailure(read('text', 'gs://bucket/a'), 'INVALID_ARGUMENT', 'registerFileSystem');
  await expectFailure(read('text', 'hdfs:///a'), 'INVALID_CONFIG', 'hdfs.httpAddress');
  const linked = folderWith({});
  symlinkSync('nowhere', `${linked}/link`);
  await expectFailure(read('text', linked), 'INVALID_ARGUMENT', 'broken link');
});

test('an address that has lost a slash is not a local path', async () => {
  const lost = [
    posix.join('s3://bucket', 'out'),
    'hdfs:/out',
    'dbfs:/out',
    posix.resolve(folder, 'gs://b/out'),
  ];
  for (const path of lost) {
    await expectFailure(write('text', [['a']], { path }), 'INVALID_ARGUMENT', path, 'lost a slash');
    await expectFailure(read('text', `${folder}/a1,${path}`), 'INVALID_ARGUMENT', 'lost a slash');
  }
  const mirror = folderWith({ 'https:/host/page': 'kept' });
  expect(await read('text', [`${mirror}/https:/host/page`, `./${relative('.', mirror)}/https:/*/*`])).toEqual(
    ['kept', 'kept'],
  );
});
