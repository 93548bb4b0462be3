// The entry point of a thread that runs tasks. It does no networking, so tasks never delay a heartbeat.
import { mkdirSync } from 'node:fs';
import { parentPort, workerData } from 'node:worker_threads';
import { TsrddError, type TaskHost } from '@tsrdd/api';
import { DatasetFiles, LostOutputError, TaskRunner } from '@tsrdd/engine/worker';
import { readGathered } from '../blocks/gathered.js';
import { buffersOf } from '../blocks/memory-blocks.js';
import { BlockWriter } from '../blocks/writer.js';
import { failureOf } from './failures.js';
import {
  Flag,
  type Assignment,
  type Failure,
  type FromThread,
  type SentInput,
  type ThreadData,
  type ToThread,
} from './thread-messages.js';

/** A task that prints faster than the driver reads waits at this many bytes. */
const MOST_UNPRINTED = 1 << 20;

const port = parentPort!;
const { flags, folder } = workerData as ThreadData;
const runner = new TaskRunner();
const questions = new Map<number, { resolve(value: unknown): void; reject(failure: Failure): void }>();
const datasetFiles = new Map<number, DatasetFiles>();
let lastQuestion = 0;

function post(message: FromThread, transfer: readonly ArrayBuffer[] = []): void {
  port.postMessage(message, transfer);
}

/** `dataset` is the one that a lost output would belong to. */
function ask<Answer>(type: 'resource' | 'input', key: number, dataset = -1): Promise<Answer> {
  return new Promise((resolve, reject) => {
    questions.set(++lastQuestion, {
      resolve,
      reject: ({ code, message, lost }) =>
        reject(
          lost ? new LostOutputError(dataset, [...lost], new Error(message)) : new TsrddError(code, message),
        ),
    });
    post({ type, question: lastQuestion, key });
  });
}

async function readInput(assignment: Assignment, index: number): Promise<Iterable<Uint8Array>> {
  const { dataset, bucket } = assignment.inputs[index];
  const input = await ask<SentInput>('input', index, dataset);
  if (input.files !== undefined) datasetFiles.set(dataset, new DatasetFiles(dataset, input.files));
  const files = datasetFiles.get(dataset)!;
  return { [Symbol.iterator]: () => readGathered(dataset, input, files.entries(bucket)) };
}

function hostFor(assignment: Assignment, writer: BlockWriter): TaskHost {
  const { packages, memory, remoteName } = assignment;
  const inputs: Promise<Iterable<Uint8Array>>[] = [];
  return {
    tempDir() {
      mkdirSync(folder, { recursive: true, mode: 0o700 });
      return folder;
    },
    resource: (id) => ask('resource', id),
    read: (index) => (inputs[index] ??= readInput(assignment, index)),
    write: (bucket, block) => writer.write(bucket, block),
    isCancelled: () => Atomics.load(flags, Flag.cancelled) !== 0,
    locatePackage: (root) => packages?.get(root) ?? root,
    memory,
    remoteName,
  };
}

async function run(assignment: Assignment): Promise<void> {
  const writer = new BlockWriter(assignment.outputPath, { bytes: assignment.outputAllowance });
  try {
    const outcome = await runner.run(assignment.payload, hostFor(assignment, writer));
    if (!outcome.ok) writer.discard();
    const output = outcome.ok ? writer.finish() : undefined;
    const data = outcome.data.map((bytes) => new Uint8Array(bytes));
    post({ type: 'completed', completion: { ok: outcome.ok, data, output } }, [
      ...data.map(({ buffer }) => buffer),
      ...(output?.kind === 'memory' ? buffersOf(output.blocks) : []),
    ]);
  } catch (error) {
    writer.discard();
    post({ type: 'failed', failure: failureOf(error) });
  }
}

/** Node's own relay needs this thread's event loop, so its output would trail the task's outcome. */
function relay(stream: NodeJS.WriteStream, stderr: boolean): void {
  stream._writev = undefined;
  stream._write = (chunk: string | Uint8Array, encoding, done) => {
    const bytes = new Uint8Array(typeof chunk === 'string' ? Buffer.from(chunk, encoding) : chunk);
    for (let waiting; (waiting = Atomics.load(flags, Flag.unprinted)) > MOST_UNPRINTED;)
      Atomics.wait(flags, Flag.unprinted, waiting);
    Atomics.add(flags, Flag.unprinted, bytes.length);
    post({ type: 'printed', stderr, bytes }, [bytes.buffer]);
    done();
  };
}

relay(process.stdout, false);
relay(process.stderr, true);

port.on('message', (message: ToThread) => {
  if (message.type === 'run') return void run(message.assignment);
  if (message.type === 'release') {
    for (const id of message.ids) datasetFiles.delete(id);
    return runner.release(message.ids);
  }
  const question = questions.get(message.question)!;
  questions.delete(message.question);
  if (message.type === 'answer') question.resolve(message.value);
  else question.reject(message.failure);
});
