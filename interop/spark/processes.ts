import { spawnSync } from 'node:child_process';
import type { Context } from 'tsrdd';

/** A process that has ended, but that nothing has collected yet, is not running. */
export function isRunning(pid: number): boolean {
  return /^\s*[^Z\s]/.test(spawnSync('ps', ['-o', 'stat=', '-p', String(pid)], { encoding: 'utf8' }).stdout);
}

export function childrenOf(pid: number): number[] {
  const { stdout } = spawnSync('ps', ['-o', 'pid=', '--ppid', String(pid)], { encoding: 'utf8' });
  return stdout.split('\n').filter(Boolean).map(Number);
}

/** The Node processes that run a job's tasks, and the JVMs that started them. */
export async function processesOf(sc: Context): Promise<{ nodes: number[]; jvms: number[] }> {
  const pids = await sc
    .range(0, 8, 1, 8)
    .map(() => [process.pid, process.ppid])
    .collect();
  return { nodes: [...new Set(pids.map(([pid]) => pid))], jvms: [...new Set(pids.map(([, ppid]) => ppid))] };
}
