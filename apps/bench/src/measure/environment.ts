import { spawnSync } from 'node:child_process';
import { createRequire } from 'node:module';
import { arch, availableParallelism, cpus, totalmem, type } from 'node:os';
import { APP_ROOT } from '../paths.js';
import type { Machine } from '../results/model.js';

export function thisMachine(): Machine {
  return {
    cpu: cpus()[0]?.model.trim() ?? 'an unknown processor',
    cores: availableParallelism(),
    memoryBytes: totalmem(),
    os: `${type()} ${arch()}`,
  };
}

export function ownVersions(): Record<string, string> {
  const { version } = createRequire(import.meta.url)('tsrdd/package.json') as { version: string };
  const commit = outputOf('git', '-C', APP_ROOT, 'describe', '--always', '--dirty=, modified', '--exclude=*');
  return { tsrdd: commit ? `${version} (${commit})` : version, Node: process.versions.node };
}

/** What a short command prints, or undefined if it fails. */
export function outputOf(command: string, ...args: string[]): string | undefined {
  const { status, stdout } = spawnSync(command, args, { encoding: 'utf8' });
  return status === 0 ? stdout.trim() : undefined;
}
