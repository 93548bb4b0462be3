import { expect, test, vi } from 'vitest';
import { expectFailure, folderWith, read } from './helpers.js';

vi.mock('node:path', async (original) => ({ ...(await original<object>()), sep: '\\' }));

test("where a backslash parts names, it is not a glob's escape", async () => {
  const folder = folderWith({ 'data/a.csv': 'a', 'data/b.csv': 'b', 'data/[c].csv': 'c' });
  expect(await read('text', `${folder}\\data\\{a,b}.csv`)).toEqual(['a', 'b']);
  expect(await read('text', `${folder}\\*\\?.csv,${folder}\\data\\[[]*`)).toEqual(['a', 'b', 'c']);
  for (const joined of ['s3:\\bucket\\out', '.\\s3:\\bucket\\out'])
    await expectFailure(read('text', joined), 'INVALID_ARGUMENT', 'lost a slash');
});
