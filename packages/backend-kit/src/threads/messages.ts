import type { MessagePort } from 'node:worker_threads';
import type { TaskHost } from '@tsrdd/api';
import type { ArenaMemory } from '../blocks/arena.js';
import type { BlockTask } from '../blocks/block-worker.js';
import type { Failure } from '../blocks/failure.js';

/** The elements of the array that a thread shares with its pool. */
export const Flag = {
  /** Not 0 while the running task is to stop. */
  cancelled: 0,
  /** Bytes that tasks have printed and the thread's owner has not taken yet. */
  unprinted: 1,
} as const;

export interface Storage {
  readonly arena: ArenaMemory;
  /** Where blocks from other processes are put. */
  readonly copyArena?: ArenaMemory;
  /** The folder for temporary files, or why there is none. */
  readonly folder: string | Failure;
}

export interface ThreadTask extends BlockTask, Pick<TaskHost, 'memory' | 'remoteName'> {
  /** The process serves this driver and runs no program of its own, so its time zone may be changed. */
  readonly ownsProcess?: boolean;
  /** From roots on the driver to roots here, if they differ. */
  readonly packages?: ReadonlyMap<string, string>;
}

/** What comes with a thread's first task. */
export interface Opening {
  readonly storage: Storage;
  readonly flags: Int32Array;
}

export interface TaskOrder {
  readonly task: ThreadTask;
  readonly opening: Opening | undefined;
}

export interface Release {
  /** The id of the thread that it is meant for. */
  readonly thread: number;
  readonly released: readonly number[];
}

export interface Printed {
  readonly printed: Uint8Array;
  readonly stderr: boolean;
}

/** The running task has questions for the driver, and sends them through this port. */
export interface Asking {
  readonly questions: MessagePort;
}
