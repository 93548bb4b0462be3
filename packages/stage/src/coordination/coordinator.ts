import type { CallLimit } from '@tsrdd/api/internal';
import type { MemoFolder, Recalled } from '@tsrdd/io/worker';
import type { Progress } from '../progress.js';
import type { Keeper, TaskEffects } from './keeping.js';
import { RateLimiter } from './rate-limiter.js';

/** What a running task may ask, and what it is told. A task numbers its own permits. */
export interface Questions {
  /** The answer is how many milliseconds it waited. */
  acquire: (limit: CallLimit, permit: number, patience: number) => number;
  noteStart: (limit: CallLimit, permit: number) => void;
  release: (limit: CallLimit, permit: number, pause: number | undefined) => void;
  /** `keys` lie end to end. */
  recall: (memo: string, keys: Uint8Array) => Recalled;
  remember: (memo: string, keys: Uint8Array, values: readonly Uint8Array[]) => void;
  /** Ends the task's use of it. Answered once all that was remembered is in the store. */
  flush: (memo: string) => void;
  /** Hands over a block of rejects ahead of the task's report, which then has the answer in its place. */
  keep: (block: Uint8Array) => number;
  progress: (program: number, partition: number, progress: Progress) => void;
  addToEntry: (name: string, index: number, piece: Uint8Array) => void;
  closeEntry: (name: string, effects: TaskEffects) => string | undefined;
  readEntry: (name: string, index: number) => Uint8Array | undefined;
}

export type Question = { [Name in keyof Questions]: [Name, ...Parameters<Questions[Name]>] }[keyof Questions];

interface Memo {
  open: () => Promise<MemoFolder>;
  folder?: Promise<MemoFolder>;
  readonly users: Set<AbortSignal>;
  /** It is to be closed when the last of those has gone. */
  isClosing?: boolean;
}

/** Holds what tasks share while they run. The driver has one, and so has each worker that cannot ask the driver. */
export class Coordinator {
  /** The entries of the resume folder that tasks have been told of, by name. */
  readonly keepers = new Map<string, Keeper>();
  readonly #limiters = new Map<number, RateLimiter>();
  readonly #memos = new Map<string, Memo>();
  readonly #driver: Pick<Questions, 'keep' | 'progress'> | undefined;

  /** Only the driver's is asked what `driver` answers. */
  constructor(driver?: Pick<Questions, 'keep' | 'progress'>) {
    this.#driver = driver;
  }

  /** The folder is opened when a task first asks about it. */
  addMemo(path: string, open: Memo['open']): void {
    if (!this.#memos.has(path)) this.#memos.set(path, { open, users: new Set() });
  }

  /** Closes each folder once no task is using it, so that later ones see it as it is then. */
  closeIdleMemos(): void {
    for (const memo of this.#memos.values()) {
      memo.isClosing = true;
      closeIfIdle(memo);
    }
  }

  /** `task` is aborted when the one that asks has ended. */
  async answer(question: Question, task: AbortSignal): Promise<unknown> {
    task.throwIfAborted();
    switch (question[0]) {
      case 'acquire':
        return this.#limiter(question[1]).acquire(task, question[2], question[3]);
      case 'noteStart':
        return this.#limiter(question[1]).noteStart(task, question[2]);
      case 'release':
        return this.#limiter(question[1]).release(task, question[2], question[3]);
      case 'recall':
        return (await this.#folder(question[1], task)).recall(question[2]);
      case 'remember':
        return (await this.#folder(question[1], task)).remember(question[2], question[3]);
      case 'flush':
        await (await this.#folder(question[1], task)).flush();
        return leave(this.#memos.get(question[1])!, task);
      case 'keep':
        return this.#driver!.keep(question[1]);
      case 'progress':
        return this.#driver!.progress(question[1], question[2], question[3]);
      case 'addToEntry':
        return this.keepers.get(question[1])!.add(question[2], question[3], task);
      case 'closeEntry':
        return this.keepers.get(question[1])!.close(question[2], task);
      case 'readEntry':
        return this.keepers.get(question[1])!.piece(question[2]);
    }
  }

  #limiter(limit: CallLimit): RateLimiter {
    if (!this.#limiters.has(limit.id)) this.#limiters.set(limit.id, new RateLimiter(limit));
    return this.#limiters.get(limit.id)!;
  }

  #folder(path: string, task: AbortSignal): Promise<MemoFolder> {
    const memo = this.#memos.get(path)!;
    if (!memo.users.has(task)) task.addEventListener('abort', () => leave(memo, task));
    if (memo.folder === undefined) memo.isClosing = false;
    memo.users.add(task);
    return (memo.folder ??= memo.open().catch((error: unknown) => {
      memo.folder = undefined;
      throw error;
    }));
  }
}

function leave(memo: Memo, task: AbortSignal): void {
  memo.users.delete(task);
  closeIfIdle(memo);
}

function closeIfIdle(memo: Memo): void {
  if (!memo.isClosing || memo.users.size > 0) return;
  // Its tasks have heard of any failure, or have gone.
  memo.folder?.then((folder) => folder.close()).catch(() => {});
  memo.folder = undefined;
}
