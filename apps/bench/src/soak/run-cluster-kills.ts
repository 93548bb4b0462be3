import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { cleanEnv } from '../engines/engine.js';
import { APP_ROOT } from '../paths.js';
import type { Invocation } from '../results/model.js';

/** Runs cluster-kills.ts, whose last line of output sums it up. */
export function runClusterKills(runs: number): NonNullable<Invocation['clusterKills']> {
  const { status, stdout } = spawnSync(
    process.execPath,
    [join(APP_ROOT, 'dist/soak/cluster-kills.js'), `${runs}`],
    {
      env: cleanEnv(),
      encoding: 'utf8',
      stdio: ['ignore', 'pipe', 'inherit'],
    },
  );
  return { ok: status === 0, summary: stdout.trim().split('\n').at(-1)! };
}
