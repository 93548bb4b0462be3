import { TsrddError, type OutputFormat, type OutputTask } from '@tsrdd/api';
import type { CustomSink } from '@tsrdd/api/internal';
import { live, userError } from '../live.js';
import { BATCH_SIZE } from '../read/reader.js';
import type { Attempt } from './attempt.js';
import { pairOf, type RecordWriter } from './record-writer.js';

type Pair = [unknown, unknown];
/** Undefined is the end. */
type Delivery = Pair[] | Error | undefined;

/** Feeds a user's `OutputFormat`, which pulls, from a task, which pushes. Only one of them runs at a time. */
export function createWriter(attempt: Attempt, { outputFormat, conf }: CustomSink): RecordWriter {
  let batch: Pair[] = [];
  let resumeFormat: (next: Delivery) => void;
  let resumeTask: (() => void) | undefined;
  const nextBatch = (): Promise<Delivery> => new Promise((resolve) => (resumeFormat = resolve));
  let coming = nextBatch();

  async function* records(): AsyncGenerator<Pair> {
    for (let next; (next = await coming) !== undefined;) {
      if (next instanceof Error) throw next;
      yield* next;
      coming = nextBatch();
      resumeTask?.();
    }
  }

  const task: OutputTask = {
    partition: attempt.partition,
    name: attempt.partName,
    conf,
    create(name) {
      const file = attempt.openCompressed(name);
      return {
        async write(data) {
          file.write(data);
          if (attempt.isFull) await attempt.flush();
        },
      };
    },
  };
  const run = async (): Promise<void> => {
    try {
      await live<OutputFormat<unknown, unknown>>(outputFormat).write(records(), task);
    } catch (error) {
      throw userError('The output format', error);
    }
  };
  const done = run();
  // Its failure is reported when the task next waits for it.
  done.catch(() => {});

  async function handOver(): Promise<void> {
    if (batch.length === 0) return;
    const consumed = new Promise<true>((resolve) => (resumeTask = () => resolve(true)));
    resumeFormat(batch);
    batch = [];
    if ((await Promise.race([consumed, done])) !== true)
      throw new TsrddError('USER_ERROR', 'The output format returned before it had taken every record.');
  }

  return {
    add: (record) => void batch.push(pairOf(record)),
    pacing: { isFull: () => batch.length >= BATCH_SIZE, flush: handOver },
    async finish() {
      await handOver();
      resumeFormat(undefined);
      await done;
    },
    // The format's loop throws, so that its own clean-up runs.
    abort: () => resumeFormat(new TsrddError('CANCELLED', 'The task has failed.')),
  };
}
