import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { cleanEnv } from '../engines/engine.js';
import { APP_ROOT } from '../paths.js';
import type { SoakVerdict } from '../results/model.js';

/** A quarter as many runs again have random keys. */
export function runClusterKills(runs: number): SoakVerdict {
  return together(run('cluster-kills', `${runs}`), run('cluster-kills', `${Math.ceil(runs / 4)}`, 'random'));
}

export function runMemoryBounds(): SoakVerdict {
  return together(run('memory-bounds'), run('calls-bounds'));
}

function together(...all: SoakVerdict[]): SoakVerdict {
  return { ok: all.every(({ ok }) => ok), summary: all.map(({ summary }) => summary).join(' ') };
}

/** Runs a script of this folder, whose last line of output sums it up. */
function run(script: string, ...args: string[]): SoakVerdict {
  const { status, stdout } = spawnSync(
    process.execPath,
    [join(APP_ROOT, `dist/soak/${script}.js`), ...args],
    {
      env: cleanEnv(),
      encoding: 'utf8',
      stdio: ['ignore', 'pipe', 'inherit'],
    },
  );
  return { ok: status === 0, summary: stdout.trim().split('\n').at(-1)! };
}
