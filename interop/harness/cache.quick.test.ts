import { mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test, vi } from 'vitest';

const cache = mkdtempSync(join(tmpdir(), 'tsrdd-interop-'));
vi.stubEnv('INTEROP_CACHE', cache);
const { installOnce } = await import('./cache.js');
afterAll(() => rmSync(cache, { recursive: true }));

test('concurrent callers share one install', async () => {
  const install = vi.fn(async () => {});
  const dirs = await Promise.all([installOnce('shared', install), installOnce('shared', install)]);
  expect(dirs).toEqual([join(cache, 'shared'), join(cache, 'shared')]);
  expect(install).toHaveBeenCalledOnce();
});

test('a failed install starts over in an empty folder', async () => {
  const failing = installOnce('retried', async (dir) => {
    writeFileSync(join(dir, 'half'), '');
    throw new Error('interrupted');
  });
  await expect(failing).rejects.toThrow('interrupted');
  expect(readdirSync(await installOnce('retried', async () => {}))).toEqual(['.installed']);
});
