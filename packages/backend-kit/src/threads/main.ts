// What piscina calls in a thread that runs tasks. Between them its event loop turns, so timers and sockets stay alive.
import { parentPort, threadId } from 'node:worker_threads';
import type { TaskOutcome } from '@tsrdd/api';
import { Arena } from '../blocks/arena.js';
import { BlockWorker } from '../blocks/block-worker.js';
import { errorOf, failureOf } from '../blocks/failure.js';
import {
  Flag,
  type Opening,
  type Printed,
  type Release,
  type TaskOrder,
  type ThreadTask,
} from './messages.js';
import { ownEnvironment } from './own-environment.js';
import { piscina } from './piscina.js';
import { QuestionPort } from './questions.js';

/** A task that prints faster than the thread's owner reads waits at this many bytes. */
const MOST_UNPRINTED = 1 << 20;
/** Smaller buffers are copied. Once a thread has moved one, V8 recompiles all its code for typed arrays, with more checks. */
const SMALLEST_MOVED = 1 << 20;

const setTimeZone = ownEnvironment();
let worker: BlockWorker;
let opened: Opening;

export async function run({ task, opening }: TaskOrder): Promise<unknown> {
  if (opening !== undefined) open(opening);
  const questions = new QuestionPort();
  const end = await compute(task, questions).catch(failureOf);
  questions.close();
  // What it printed goes through another port, and must not trail its outcome.
  awaitPrinting(0);
  return 'code' in end ? end : movable(end);
}

export function release({ thread, released }: Release): void {
  if (thread === threadId) worker.release(released);
}

function open(opening: Opening): void {
  const { arena, copyArena } = (opened = opening).storage;
  worker = new BlockWorker(new Arena(arena), copyArena && new Arena(copyArena));
  relay(process.stdout, false);
  relay(process.stderr, true);
}

function compute(task: ThreadTask, questions: QuestionPort): Promise<TaskOutcome> {
  const { flags, storage } = opened;
  return worker.run(task, {
    memory: task.memory,
    remoteName: task.remoteName,
    locatePackage: (root) => task.packages?.get(root) ?? root,
    ask: (question) => questions.ask(question),
    isCancelled: () => Atomics.load(flags, Flag.cancelled) !== 0,
    setTimeZone: (zone) => setTimeZone(zone, task.ownsProcess ?? false),
    tempDir() {
      if (typeof storage.folder === 'string') return storage.folder;
      throw errorOf(storage.folder);
    },
  });
}

function movable(outcome: TaskOutcome): unknown {
  const data = outcome.data.map((bytes) => new Uint8Array(bytes));
  const large = data.flatMap(({ buffer }) => (buffer.byteLength < SMALLEST_MOVED ? [] : buffer));
  if (large.length === 0) return { ...outcome, data };
  const { move, transferableSymbol, valueSymbol } = piscina();
  return move({ [transferableSymbol]: large, [valueSymbol]: { ...outcome, data } } as never);
}

/** Node's own relay needs this thread's event loop, so its output would trail the task's outcome. */
function relay(stream: NodeJS.WriteStream, stderr: boolean): void {
  stream._writev = undefined;
  stream._write = (chunk: string | Uint8Array, encoding, done) => {
    const printed = new Uint8Array(typeof chunk === 'string' ? Buffer.from(chunk, encoding) : chunk);
    awaitPrinting(MOST_UNPRINTED);
    Atomics.add(opened.flags, Flag.unprinted, printed.length);
    // oxlint-disable-next-line unicorn/require-post-message-target-origin -- a thread's port has no origin
    parentPort!.postMessage({ printed, stderr } satisfies Printed);
    done();
  };
}

/** Waits until the owner has taken all but `most` bytes. */
function awaitPrinting(most: number): void {
  for (let waiting; (waiting = Atomics.load(opened.flags, Flag.unprinted)) > most;)
    Atomics.wait(opened.flags, Flag.unprinted, waiting);
}
