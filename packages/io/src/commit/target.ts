import { TsrddError } from '@tsrdd/api';
import type { Caller, Store } from '../fs/store.js';
import type { StagedFile } from './protocol.js';

/** What a save needs to know of where it writes. */
export interface TargetOptions {
  readonly path: string;
  readonly overwrite: boolean;
  /** The files join those of a table, if one is there. */
  readonly grows: boolean;
  /** What to do about an output that exists. */
  readonly advice: string;
  /** Milliseconds that a claim outlasts its writer's last sign of life. */
  readonly lease: number | undefined;
  /** Throws if the save is no longer wanted. Not asked once its commit has begun. */
  readonly checkCancelled: () => void;
  readonly connect: (caller: Caller) => Promise<Store>;
  readonly warn: (message: string) => void;
}

/** A directory or a file that a job is writing. End it with `commit`, or with `abort` if anything fails. */
export interface Target {
  /** What the names of its files are relative to. */
  readonly directory: string;
  /** The job's own folder, where files wait for the commit. */
  readonly staging: string;
  commit(files: readonly StagedFile[]): Promise<void>;
  /** Whether something else has removed the job's folder. */
  isEvicted?(): Promise<boolean>;
  /** Leaves things as they were before the job, as far as it can. Never rejects: the job has its error already. */
  abort(files: readonly StagedFile[]): Promise<void>;
}

/** For calls on which no result depends. */
export const TIDIER: Caller = { isHasty: () => true };

/** Another job gave the table other columns while this one's tasks ran. Writing the records again may mend that. */
export class TableChanged extends TsrddError {}

export function exists(path: string, detail: string): TsrddError {
  return new TsrddError('OUTPUT_EXISTS', `${path} already exists${detail}`);
}
