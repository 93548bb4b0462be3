import type { ErrorCode } from '@tsrdd/api';
import type { GatheredInput } from '../blocks/gathered.js';
import type { StoredBlocks } from '../blocks/writer.js';

// Between a session's main thread and a thread that runs its tasks.

export interface ThreadData {
  /** Shared. Its elements are named by `Flag`. */
  readonly flags: Int32Array;
  /** For spill files. The thread creates it. */
  readonly folder: string;
}

export const Flag = {
  cancelled: 0,
  /** Bytes that tasks have printed and the driver's connection has not taken yet. */
  unprinted: 1,
} as const;

export interface Assignment {
  readonly payload: Uint8Array<ArrayBuffer>;
  readonly inputs: readonly AssignedInput[];
  /** Where the blocks go if they need more memory than `outputAllowance`. */
  readonly outputPath: string;
  readonly outputAllowance: number;
  /** From roots on the driver to roots here. Undefined when they are the same. */
  readonly packages: ReadonlyMap<string, string> | undefined;
  readonly memory: number;
  readonly remoteName: string | undefined;
}

export interface AssignedInput {
  readonly dataset: number;
  readonly bucket: number;
  readonly gathered: GatheredInput | Failure;
}

export interface Completion {
  readonly ok: boolean;
  readonly data: readonly Uint8Array[];
  /** Absent unless `ok`. */
  readonly output?: StoredBlocks;
}

/** An error, in a form that crosses threads and connections. */
export interface Failure {
  readonly code: ErrorCode;
  readonly message: string;
  /** The partitions of a `LostOutputError`. */
  readonly lost?: readonly number[];
}

export type ToThread =
  | { readonly type: 'run'; readonly assignment: Assignment }
  | { readonly type: 'resource'; readonly id: number; readonly bytes: Uint8Array | undefined }
  | { readonly type: 'release'; readonly ids: readonly number[] };

export type FromThread =
  | { readonly type: 'resource'; readonly id: number }
  | { readonly type: 'printed'; readonly stderr: boolean; readonly bytes: Uint8Array }
  | { readonly type: 'completed'; readonly completion: Completion }
  | { readonly type: 'failed'; readonly failure: Failure };
