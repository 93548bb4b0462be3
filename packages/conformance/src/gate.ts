import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

/** Holds tasks at a point until the driver lets them go, so that no case depends on how long something takes. */
export interface Gate {
  /** For tasks. Resolves once the gate is open, or its folder is gone. */
  readonly wait: () => Promise<void>;
  /** For tasks. Tells the driver that the point was reached, without waiting. */
  readonly signal: () => void;
  /** Resolves once a task has reached the gate. Rejects if `job` settles first. */
  readonly reachedBy: (job: Promise<unknown>) => Promise<void>;
  readonly open: () => void;
}

function pause(): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, 2));
}

export function gateIn(folder: string): Gate {
  const [reached, opened] = [join(folder, 'reached'), join(folder, 'opened')];
  const signal = (): void => writeFileSync(reached, '');
  return {
    signal,
    open: () => writeFileSync(opened, ''),
    wait: async () => {
      signal();
      while (existsSync(reached) && !existsSync(opened)) await pause();
    },
    reachedBy: async (job) => {
      let settled = false;
      const settle = (): boolean => (settled = true);
      void job.then(settle, settle);
      while (!existsSync(reached) && existsSync(folder)) {
        if (settled) throw new Error('The job ended before a task reached the gate', { cause: await job });
        await pause();
      }
    },
  };
}

/** For tasks: a function that is true on its first call, wherever that is, and false ever after. */
export function onceIn(folder: string): () => boolean {
  const marker = join(folder, 'once');
  return () => {
    if (existsSync(marker)) return false;
    writeFileSync(marker, '');
    return true;
  };
}
