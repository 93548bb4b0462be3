// How a task hands its records to the driver's resume folder, and gets them back.
import type { Counters, Update } from '../report.js';
import type { Rejections } from '../rules/rejects.js';

/** What a task does about its entry. */
export interface Keeping {
  readonly name: string;
  /** It takes its records from the entry, and computes nothing. */
  readonly restores: boolean;
  /** Its records are kept as pairs, whose keys have a column of their own. */
  readonly isKeyed: boolean;
}

/** What computing a task's records did besides. */
export interface TaskEffects extends Pick<Counters, 'keyTypes'> {
  readonly updates: readonly Update[];
  readonly rejections: readonly Rejections[];
  readonly warnings: readonly string[];
}

/** A piece is some blocks of a table, each after its length. */
export interface KeptPiece {
  readonly bytes: Uint8Array;
  readonly isLast: boolean;
}

/** The driver's side of one entry. Each attempt writes a copy of its own, and awaits one call before the next. */
export interface Keeper {
  add(piece: Uint8Array, attempt: AbortSignal): Promise<void>;
  /** Resolves to what tells these records from those of another run of a random step, if that is known. */
  close(effects: TaskEffects, attempt: AbortSignal): Promise<string | undefined>;
  /** Undefined if the entry is damaged or gone. It is then not found again. */
  piece(index: number): Promise<KeptPiece | undefined>;
}
