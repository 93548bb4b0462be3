import { existsSync } from 'node:fs';
import { mkdir, rm, writeFile } from 'node:fs/promises';
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { lock } from 'proper-lockfile';

/** Holds everything that the interop tests install. Every clone of one user shares it. */
export const cacheDir: string = resolve(
  process.env.INTEROP_CACHE ?? join(process.env.XDG_CACHE_HOME ?? join(homedir(), '.cache'), 'tsrdd-interop'),
);

/**
 * Returns the cache's folder `name`, which `install` fills the first time. Concurrent callers wait for one
 * install, and an interrupted one starts over. Put the version in the name.
 */
export async function installOnce(name: string, install: (dir: string) => Promise<unknown>): Promise<string> {
  const dir = join(cacheDir, name);
  const marker = join(dir, '.installed');
  if (existsSync(marker)) return dir;
  await withLock(name, async () => {
    if (existsSync(marker)) return;
    console.error(`Installing ${name} into ${cacheDir}`);
    await rm(dir, { recursive: true, force: true });
    await mkdir(dir);
    await install(dir);
    await writeFile(marker, '');
  });
  return dir;
}

/** Runs `work` while no other process that shares the cache holds the lock `name`. */
export async function withLock(name: string, work: () => Promise<void>): Promise<void> {
  await mkdir(cacheDir, { recursive: true });
  const unlock = await lock(join(cacheDir, name), {
    realpath: false,
    stale: 60_000,
    retries: { retries: 1800, factor: 1, minTimeout: 1000 },
  });
  try {
    await work();
  } finally {
    await unlock();
  }
}
