// An append's notes last for as long as its run may not have finished.
import type { ResumeFolder } from '@tsrdd/io';

export interface AppendNote {
  /** The process whose context has stopped well since. If that process was killed later, the run did not finish. */
  readonly stoppedIn?: readonly [pid: number, start: number];
  /** A later save of the same run has replaced files of the table, so the records may be in other files now. */
  readonly isRewritten?: boolean;
}

export function isFinished({ stoppedIn }: AppendNote): boolean {
  if (stoppedIn === undefined) return false;
  const [pid, start] = stoppedIn;
  if (pid === process.pid) return start === performance.timeOrigin;
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

/** Those that one context has made or skipped. */
export class Appends {
  readonly receipts = new Set<string>();
  /** The targets in which it has replaced files. */
  readonly replaced = new Set<string>();
  /** The target of each note. */
  readonly #notes = new Map<string, string>();

  add(target: string, receipt: string, notes: readonly string[]): void {
    this.receipts.add(receipt);
    for (const name of notes) this.#notes.set(name, target);
  }

  async noteReplacement(target: string, folder: ResumeFolder): Promise<void> {
    this.replaced.add(target);
    for (const [name, own] of this.#notes)
      if (own === target) await amend(folder, name, { isRewritten: true });
  }

  /** Call when the context has stopped well. */
  async finish(folder: ResumeFolder): Promise<void> {
    for (const name of this.#notes.keys()) {
      await amend(folder, name, { stoppedIn: [process.pid, performance.timeOrigin] });
      await folder.removeAtExit(name);
    }
  }
}

async function amend(folder: ResumeFolder, name: string, change: AppendNote): Promise<void> {
  const note = await folder.read<AppendNote>(name);
  if (note !== undefined) await folder.write(name, { ...note.facts, ...change });
}
