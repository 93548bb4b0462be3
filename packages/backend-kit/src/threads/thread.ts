import { inspect } from 'node:util';
import type { Worker } from 'node:worker_threads';
import type { Output } from '../blocks/output.js';
import type { Answer } from '../blocks/questions.js';
import { outOfThreadHeap } from '../heap.js';
import {
  Flag,
  type Asking,
  type Printed,
  type Storage,
  type TaskOrder,
  type ThreadTask,
} from './messages.js';
import { answerOn } from './questions.js';

export interface ThreadOwner {
  /** Asked for at a thread's first task. */
  storage(): Storage;
  /** Takes what tasks print, and resolves when there is room for more. */
  print(bytes: Uint8Array, stderr: boolean): Promise<void> | void;
  /** Takes what tasks ask of the driver. */
  readonly answer: Answer;
}

/** How a thread ended. `words` follow "The task". */
export interface Crash {
  readonly words: string;
  readonly cause?: unknown;
}

/** What the pool knows of a thread that has been given a task. */
export class Thread {
  readonly exited: Promise<Crash>;
  readonly #owner: ThreadOwner;
  readonly #flags = new Int32Array(new SharedArrayBuffer(8));
  readonly #resources = new Set<number>();
  readonly #outputs = new Map<number, readonly Output[] | undefined>();
  #isOpen = false;

  constructor(worker: Worker, owner: ThreadOwner, memory: number) {
    this.#owner = owner;
    let crash: Crash | undefined;
    worker.on('message', (message: object) => {
      if ('printed' in message) void this.#print(message as Printed);
      if ('questions' in message) answerOn((message as Asking).questions, owner.answer);
    });
    worker.on('error', (cause) => (crash = crashOf(cause, memory)));
    this.exited = new Promise((resolve) =>
      worker.once('exit', (code) => resolve(crash ?? { words: `called process.exit(${code})` })),
    );
  }

  /** Leaves out the resources and the lists of outputs that the thread has, and notes that it has the rest. */
  orderFor(task: ThreadTask): TaskOrder {
    Atomics.store(this.#flags, Flag.cancelled, 0);
    const opening = this.#isOpen ? undefined : { storage: this.#owner.storage(), flags: this.#flags };
    this.#isOpen = true;
    const resources = task.resources.filter(({ id }) => !this.#resources.has(id));
    for (const { id } of resources) this.#resources.add(id);
    const inputs = task.inputs.map((input) => {
      if (this.#outputs.get(input.dataset) === input.outputs) return { ...input, outputs: undefined };
      this.#outputs.set(input.dataset, input.outputs);
      return input;
    });
    return { task: { ...task, resources, inputs }, opening };
  }

  /** Asks the running task to stop. */
  cancel(): void {
    Atomics.store(this.#flags, Flag.cancelled, 1);
  }

  /** Returns those of `ids` that it had. */
  forget(ids: readonly number[]): number[] {
    return ids.filter((id) => this.#resources.delete(id) || this.#outputs.delete(id));
  }

  async #print({ printed, stderr }: Printed): Promise<void> {
    await this.#owner.print(printed, stderr);
    Atomics.sub(this.#flags, Flag.unprinted, printed.length);
    Atomics.notify(this.#flags, Flag.unprinted);
  }
}

export function crashOf(cause: unknown, memory: number): Crash {
  if ((cause as NodeJS.ErrnoException | null | undefined)?.code === 'ERR_WORKER_OUT_OF_MEMORY')
    return { words: outOfThreadHeap(memory), cause };
  const shown = cause instanceof Error ? cause.stack : inspect(cause);
  return { words: `left an exception uncaught (${shown})`, cause };
}
