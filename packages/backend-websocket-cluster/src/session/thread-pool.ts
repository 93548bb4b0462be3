import { join } from 'node:path';
import { TaskThread, type Printer } from './task-thread.js';

/** A fixed number of threads. One that has ended is replaced when it is next needed. */
export class ThreadPool {
  readonly size: number;
  /** Takes what tasks print. */
  print: Printer = () => Promise.resolve();
  readonly #folder: string;
  readonly #all = new Set<TaskThread>();
  readonly #idle: TaskThread[] = [];
  readonly #waiting: ((thread: TaskThread) => void)[] = [];
  #started = 0;
  #memory = 0;

  constructor(size: number, folder: string) {
    this.size = size;
    this.#folder = folder;
  }

  /** Starts the threads, with heaps to suit a budget of `memory` each. Later calls do nothing. */
  open(memory: number): void {
    if (this.#started > 0) return;
    this.#memory = memory;
    while (this.#idle.length < this.size) this.#idle.push(this.#start());
  }

  get idle(): number {
    return this.#idle.length;
  }

  /** Prefers the thread used last, whose code is the warmest. */
  async use<Result>(work: (thread: TaskThread) => Promise<Result>): Promise<Result> {
    let thread = this.#idle.pop() ?? (await new Promise<TaskThread>((take) => this.#waiting.push(take)));
    if (!thread.isAlive) {
      this.#all.delete(thread);
      thread = this.#start();
    }
    try {
      return await work(thread);
    } finally {
      const next = this.#waiting.shift();
      if (next === undefined) this.#idle.push(thread);
      else next(thread);
    }
  }

  release(ids: readonly number[]): void {
    for (const thread of this.#all) thread.release(ids);
  }

  #start(): TaskThread {
    const folder = join(this.#folder, `thread-${++this.#started}`);
    const thread = new TaskThread(folder, this.#memory, (bytes, stderr) => this.print(bytes, stderr));
    this.#all.add(thread);
    return thread;
  }
}
