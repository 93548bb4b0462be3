import { readdirSync, readFileSync } from 'node:fs';

/** Linux reports CPU time in hundredths of a second on every architecture that Node supports. */
const MS_PER_TICK = 10;

/** Follows a process and its descendants through Linux's /proc. */
export class ProcessTree {
  /** Members, with the CPU time at which each was last seen. */
  readonly #cpuMs = new Map<number, number>();
  readonly #outsiders = new Set<number>();
  readonly #reapedBefore = reapedCpuMs();
  #peakBytes = 0;

  constructor(root: number) {
    this.#cpuMs.set(root, 0);
  }

  /** The largest sum of resident memory in one sample, or one member's own peak if that is larger. */
  get peakBytes(): number | undefined {
    return this.#peakBytes || undefined;
  }

  /** Call after the root has ended. The kernel's total is exact, but misses processes that nobody waited for. */
  cpuMs(): number {
    const sampled = [...this.#cpuMs.values()].reduce((sum, ms) => sum + ms, 0);
    return Math.max(sampled, reapedCpuMs() - this.#reapedBefore);
  }

  sample(): void {
    let resident = 0;
    for (const pid of this.#cpuMs.keys()) {
      const stat = readStat(pid);
      if (!stat) continue;
      this.#cpuMs.set(pid, stat.cpuMs);
      const status = read(`/proc/${pid}/status`);
      resident += bytesOf(status, 'VmRSS');
      this.#peakBytes = Math.max(this.#peakBytes, resident, bytesOf(status, 'VmHWM'));
    }
    // A newcomer counts from the next sample on: until it calls exec, it shows its parent's memory.
    for (const name of readdirSync('/proc')) this.#classify(Number(name));
  }

  #classify(pid: number): boolean {
    if (this.#cpuMs.has(pid)) return true;
    if (!pid || this.#outsiders.has(pid)) return false;
    const isMember = this.#classify(readStat(pid)?.parent ?? 0);
    if (isMember) this.#cpuMs.set(pid, 0);
    else this.#outsiders.add(pid);
    return isMember;
  }
}

function reapedCpuMs(): number {
  return readStat(process.pid)?.reapedCpuMs ?? 0;
}

function readStat(pid: number): { parent: number; cpuMs: number; reapedCpuMs: number } | undefined {
  const text = read(`/proc/${pid}/stat`);
  if (!text) return undefined;
  // The fields from the third on; the second is a name that may hold anything.
  const fields = text
    .slice(text.lastIndexOf(')') + 2)
    .split(' ')
    .map(Number);
  return {
    parent: fields[1],
    cpuMs: (fields[11] + fields[12]) * MS_PER_TICK,
    reapedCpuMs: (fields[13] + fields[14]) * MS_PER_TICK,
  };
}

function bytesOf(status: string, field: string): number {
  return Number(new RegExp(`^${field}:\\s+(\\d+) kB`, 'm').exec(status)?.[1] ?? 0) * 1024;
}

/** Empty when the process has gone. */
function read(path: string): string {
  try {
    return readFileSync(path, 'latin1');
  } catch {
    return '';
  }
}
