// Who runs a job, and whether it is known to have ended.
import { randomUUID } from 'node:crypto';
import { readFileSync, readlinkSync } from 'node:fs';
import { hostname } from 'node:os';

export interface Owner {
  /** The name of its folder. */
  readonly job: string;
  /** The same wherever a process id means the same process. */
  readonly machine: string;
  readonly pid: number;
  /** Tells the process from a later one with its id. */
  readonly started?: string;
  /** Tells this copy of tsrdd from others in the process. */
  readonly instance: string;
  /** When the job began, in milliseconds since 1970. */
  readonly began?: number;
}

const instance = randomUUID();
const running = new Set<string>();

function onLinux(read: () => string): string | undefined {
  try {
    return read().trim();
  } catch {
    return undefined;
  }
}

/** Containers may share a host's name, but not its process ids. */
function thisMachine(): string {
  const boot = onLinux(() => readFileSync('/proc/sys/kernel/random/boot_id', 'utf8'));
  return [hostname(), boot, onLinux(() => readlinkSync('/proc/self/ns/pid'))].join(' ').trim();
}

function processOf(pid: number): { state?: string; started?: string } {
  const line = onLinux(() => readFileSync(`/proc/${pid}/stat`, 'utf8'));
  const fields = line?.slice(line.lastIndexOf(')') + 2).split(' ');
  return { state: fields?.[0], started: fields?.[19] };
}

/** The job counts as running until `disown`. */
export function own(job: string): Owner {
  running.add(job);
  return {
    job,
    machine: thisMachine(),
    pid: process.pid,
    started: processOf(process.pid).started,
    instance,
    began: Date.now(),
  };
}

export function disown({ job }: Owner): void {
  running.delete(job);
}

/** False if it has ended, and also if this machine cannot tell. */
export function isRunning(owner: Owner): boolean {
  return owner.machine === thisMachine() && !hasEnded(owner);
}

/** False if it runs, and also if this machine cannot tell. */
export function hasEnded(owner: Owner): boolean {
  if (owner.instance === instance) return !running.has(owner.job);
  if (owner.machine !== thisMachine() || !(owner.pid > 0)) return false;
  try {
    // Signal 0 only asks whether the process exists.
    process.kill(owner.pid, 0);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ESRCH') return true;
  }
  const { state, started } = processOf(owner.pid);
  return state === 'Z' || (started !== undefined && owner.started !== undefined && started !== owner.started);
}
