import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { withLock } from './cache.js';
import { run } from './processes.js';

/**
 * The full path of `command`. If it is not on PATH, nor in one of `otherFolders`, root installs the Debian package that
 * has it.
 */
export async function systemCommand(
  command: string,
  debianPackage: string,
  otherFolders: () => string[] = () => [],
): Promise<string> {
  const find = (): string | undefined => findOnPath(command, otherFolders());
  const found = find();
  if (found) return found;
  if (process.getuid?.() !== 0 || !findOnPath('apt-get')) {
    throw new Error(`This test needs ${command} on PATH. On Debian it is in the package ${debianPackage}.`);
  }
  await withLock('apt', async () => {
    if (find()) return;
    const env = { DEBIAN_FRONTEND: 'noninteractive' };
    const install = ['install', '-qy', '--no-install-recommends', debianPackage];
    await run('apt-get', ['update', '-q'], { env });
    await run('apt-get', ['-o', 'DPkg::Lock::Timeout=600', ...install], { env });
  });
  const installed = find();
  if (!installed) throw new Error(`The package ${debianPackage} did not put ${command} on PATH.`);
  return installed;
}

function findOnPath(command: string, otherFolders: readonly string[] = []): string | undefined {
  const folders = (process.env.PATH ?? '').split(delimiter);
  return [...folders, ...otherFolders]
    .map((folder) => join(folder, command))
    .find((path) => existsSync(path));
}
