import type { Settings } from './settings.js';

/**
 * Decides where tasks run, and where the blocks that they write live. Everything else is the engine's work,
 * so all bytes here are opaque. docs/writing-a-backend.md walks through one.
 */
export interface Backend {
  readonly name: string;
  readonly capabilities?: Capabilities;
  /**
   * Whether its workers are all on the driver's machine. Their tasks then see all of the driver's environment
   * variables, and its arguments. Otherwise they are sent only its time zone and what `forwardEnv` lists.
   */
  isLocal?(settings: Settings): boolean;
  /** Called once for each context. */
  start(context: BackendContext): BackendSession | Promise<BackendSession>;
}

/** What a backend can do beyond the core. Conformance cases that need an absent one are skipped. */
export interface Capabilities {
  /** A task that exits or exhausts its heap leaves the driver and the context alive. */
  readonly containsCrashes?: boolean;
  /** Cancelling ends a task that never yields. */
  readonly interruptsTasks?: boolean;
}

/** The driver's side of a running backend. */
export interface BackendContext {
  readonly settings: Settings;
  /**
   * Offers a place that runs up to `slots` tasks at once. May be called at any time, and again to change the
   * number: with 0, a worker takes no new tasks but keeps its outputs.
   */
  addWorker(worker: string, slots: number): void;
  /** Withdraws a worker: its running tasks are retried, and the outputs that it held are recomputed. */
  removeWorker(worker: string, reason: string): void;
  /** Emits the context's `warning` event. */
  warn(message: string): void;
  /**
   * Answers what a task passed to `TaskHost.ask`. It may take long, and never rejects. Give one `asker` for all the
   * questions of one attempt, and abort it when that ends or is lost: the driver then takes back what it held.
   */
  answer?(question: Uint8Array, asker: AbortSignal): Promise<Uint8Array>;
}

/**
 * A running backend. It takes tasks one at a time, or a stage at a time if it has its own scheduler.
 * While no task runs it must not keep the process alive.
 */
export type BackendSession = (TaskScheduling | StageScheduling) & {
  /** Frees datasets and resources that no later task will name. Both draw their ids from one sequence. */
  release(ids: readonly number[]): void;
  /** Ends every task and frees everything. */
  stop(): void | Promise<void>;
};

export interface TaskScheduling {
  /**
   * Runs `task` on `worker` through a `TaskRunner`. A rejection means that the attempt was lost, and it is
   * retried; a `TsrddError` whose code does not describe a passing fault fails the job instead.
   */
  runTask(task: Task, worker: string, signal: AbortSignal): Promise<TaskOutcome>;
}

export interface StageScheduling {
  /** Runs tasks of one stage, with the backend's own placement and retries. One promise for each task. */
  runStage(tasks: readonly Task[], signal: AbortSignal): readonly Promise<TaskOutcome>[];
}

/** Bytes that many tasks share: a stage's code, or a broadcast. Send each to a worker once. */
export interface Resource {
  readonly id: number;
  readonly bytes: Uint8Array;
}

/** What the tasks of one stage have in common. */
export interface Stage {
  readonly id: number;
  /** The operation and where it was called, for display. */
  readonly label: string;
  readonly partitions: number;
  readonly resources: readonly Resource[];
  /** Root folders, on the driver, of the installed packages that the stage's functions use. */
  readonly packages: readonly string[];
  /** Where the tasks' blocks go. Absent when they only return a result. */
  readonly output?: StageOutput;
}

/** A dataset holds one output for each partition of the stage; an output holds blocks, filed by bucket. */
export interface StageOutput {
  readonly dataset: number;
  /** A reader takes one bucket: from every output of a shuffle, or from one output of a cache. */
  readonly kind: 'shuffle' | 'cache';
  /** The number of buckets of a shuffle. A cache uses as many as it needs. */
  readonly buckets?: number;
}

/** One attempt at one partition of a stage. Running it again gives the same blocks. */
export interface Task {
  /** Unique to this attempt within the context. */
  readonly id: number;
  readonly stage: Stage;
  readonly partition: number;
  /** Hand this to `TaskRunner.run`. */
  readonly payload: Uint8Array;
  readonly inputs: readonly TaskInput[];
}

export interface TaskInput {
  readonly dataset: number;
  readonly bucket: number;
  /** In partition order. Tasks share one array until an output changes, so it can be sent once. */
  readonly outputs: readonly StoredOutput[];
}

/** The blocks that one successful attempt wrote. Those of other attempts must never be read. */
export interface StoredOutput {
  readonly partition: number;
  readonly taskId: number;
  readonly worker: string;
  /** Whatever the backend put in that task's outcome. */
  readonly location?: unknown;
}

/** Plain data: it survives structured cloning and MessagePack. */
export interface TaskOutcome {
  /** When false, discard the blocks that the attempt wrote. Return the outcome either way. */
  readonly ok: boolean;
  /** The result or the error, for the engine. */
  readonly data: readonly Uint8Array[];
  /** Set by the backend, if it needs more than `taskId` and `worker` to find the blocks. */
  readonly location?: unknown;
  /** Set by the backend: bytes of blocks that went to disk because its memory was full. */
  readonly spilledBytes?: number;
}

/** The worker's side of a backend: what one running task asks of it. */
export interface TaskHost {
  /** A private folder for spill files. Called only when one is needed. */
  tempDir(): string;
  /** The bytes of one of `stage.resources`. A runner asks for each once, until it is released. */
  resource(id: number): Uint8Array | Promise<Uint8Array>;
  /**
   * The blocks of `task.inputs[index]`: output by output, and in written order within each. Iteration is
   * synchronous and may be repeated, so fetch remote blocks first. Missing or damaged ones are a
   * `LostOutputError`, now or while iterating. The engine never changes a block.
   */
  read(index: number): Iterable<Uint8Array> | Promise<Iterable<Uint8Array>>;
  /** Stores a block. Its memory is reused after the call, so copy what you keep. */
  write(bucket: number, block: Uint8Array): void;
  /**
   * Carries a question to `BackendContext.answer`, and the answer back. Many may be open at once. Without it, each
   * slot gets a fixed share of a rate limit, and each worker opens a `memo` folder by itself.
   */
  ask?(question: Uint8Array): Promise<Uint8Array>;
  /** Polled every few milliseconds; true ends the task early. */
  isCancelled?(): boolean;
  /** Lets the thread's event loop turn every few milliseconds. For tasks that share a thread with other work. */
  readonly sharesThread?: boolean;
  /** Called before each task with the `TZ` of its job. Needed on a worker thread, where `process.env.TZ` has no effect. */
  setTimeZone?(zone: string | undefined): void;
  /** Where one of `stage.packages` is on this machine, if not at the driver's path. */
  locatePackage?(root: string): string;
  /** Replaces the `memory` setting on this worker. */
  readonly memory?: number;
  /** Names this machine in errors, such as an input file that it cannot see. Omit on the driver's machine. */
  readonly remoteName?: string;
}
