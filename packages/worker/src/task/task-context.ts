import { TsrddError, type TaskHost } from '@tsrdd/api';
import type { CompiledCode } from '@tsrdd/compiler';
import { Regions } from '@tsrdd/kernels';
import { FieldCheck, ShapeNames, type Codec } from '@tsrdd/records';
import { Digest, noCounters, type Coordinator, type Counters, type Update } from '@tsrdd/stage';
import type { TaskWatch } from '../watch/task-watch.js';
import { Budget } from './budget.js';
import { DriverLine } from './driver-line.js';
import type { LoadedProgram } from './program-loader.js';
import type { RejectLog } from './reject-log.js';
import { SpillFile } from './spill-file.js';

/** Below this, spilling would only shuffle bookkeeping around. */
const SMALLEST_BUDGET = 2048;
/** Keeps a report small when messages differ by record. */
const MOST_WARNINGS = 20;

/** Compiled code, and one task's copies of what it captures. */
export interface Instance<Run> {
  readonly run: Run;
  readonly captures: readonly unknown[];
}

/** Undefined if a capture is not as it was compiled. Code for one `purpose` is shared by the tasks of a thread. */
export type Instantiate = <Run>(
  code: CompiledCode,
  functions: readonly object[],
  purpose: string,
) => Instance<Run> | undefined;

/** Whether no pair that lies in columns can be past the limits, against which those are not checked. */
export function takesBatches({ maxDepth, maxRecordSize }: Codec): boolean {
  return maxDepth >= 8 && maxRecordSize >= 2 ** 24;
}

/** Gets all that a task stores, and what it takes to put the rows back in their first order. */
export interface OutputCopy {
  /** `placed` has the bucket of each row in the blocks that come next. */
  addOrder(placed: Int32Array, buckets: number): void;
  addBlock(bucket: number, block: Uint8Array): void;
}

/** What the operators of one running task share. */
export class TaskContext {
  readonly host: TaskHost;
  readonly program: LoadedProgram;
  readonly codec: Codec;
  readonly budget: Budget;
  readonly spillFile: SpillFile;
  readonly line: DriverLine;
  /** What it holds of the kernels' memory. */
  readonly regions = new Regions();
  /** Of the objects in its tagged cells. */
  readonly shapeNames = new ShapeNames();
  readonly counters: Counters = noCounters();
  /** Of the blocks that it has stored. */
  readonly digest = new Digest();
  outputCopy: OutputCopy | undefined;
  /** Each gives a completed partition's updates. They are read last, since work left running may add to them. */
  readonly updates: (() => Update[])[] = [];
  /** Of the completed partitions of steps that have `rejects`. */
  readonly rejects: RejectLog[] = [];
  readonly warnings = new Set<string>();
  /** A fault in the task's input. It fails the task even if a user's function catches it. */
  fault: TsrddError | undefined;
  /** Present if it can run compiled code. */
  instantiate: Instantiate | undefined;
  /** Present if a page, a report or a profile is being made. */
  watch: TaskWatch | undefined;

  constructor(host: TaskHost, program: LoadedProgram, coordinator: Coordinator) {
    this.host = host;
    this.program = program;
    this.codec = { ...program.codec, fields: new FieldCheck(program.neverAdded) };
    // The other half is the backend's, for stored blocks.
    this.budget = new Budget(Math.max(SMALLEST_BUDGET, (host.memory ?? program.settings.memory) / 2));
    this.spillFile = new SpillFile(() => host.tempDir());
    this.line = new DriverLine(host, coordinator, this.codec.classes);
  }

  /** Has the driver emit a `warning` when the task ends, well or not. A context emits each message once. */
  readonly warn = (message: string): void => {
    if (this.warnings.size < MOST_WARNINGS) this.warnings.add(message);
  };

  store(bucket: number, block: Uint8Array): void {
    this.digest.add(bucket, block);
    this.host.write(bucket, block);
    this.outputCopy?.addBlock(bucket, block);
    this.counters.bytesWritten += block.length;
  }

  checkCancelled(): void {
    checkCancelled(this.host);
  }
}

export function checkCancelled(host: TaskHost): void {
  if (host.isCancelled?.()) throw new TsrddError('CANCELLED', 'The task was cancelled.');
}
