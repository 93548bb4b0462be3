// How a task hands its records to the driver's resume folder, and gets them back.
import type { Counters, Update } from '../report.js';
import type { Rejections } from '../rules/rejects.js';

/** What a task does about its entry. */
export interface Keeping {
  readonly name: string;
  /** It takes its records from the entry, and computes nothing. */
  readonly restores: boolean;
  /** If so, how many pieces they are in. */
  readonly pieces: number;
  /** Its records are kept as pairs, whose keys have a column of their own. */
  readonly isKeyed: boolean;
  /** The entry's blocks are the very ones that the task stores, each for the same bucket. */
  readonly isPlaced: boolean;
}

/** What computing a task's records did besides. */
export interface TaskEffects extends Pick<Counters, 'keyTypes'> {
  readonly updates: readonly Update[];
  readonly rejections: readonly Rejections[];
  readonly warnings: readonly string[];
}

/** The driver's side of one entry. Each attempt writes a copy of its own. */
export interface Keeper {
  /** Pieces are numbered from 0. One that comes out of turn gives the copy up. */
  add(index: number, piece: Uint8Array, attempt: AbortSignal): Promise<void>;
  /** Resolves to what tells these records from those of another run of a random step, if that is known. */
  close(effects: TaskEffects, attempt: AbortSignal): Promise<string | undefined>;
  /** Undefined if the entry is damaged or gone. It is then not found again. */
  piece(index: number): Promise<Uint8Array | undefined>;
}
