import { TsrddError, type OutputFormat, type OutputTask } from '@tsrdd/api';
import type { CustomSink } from '@tsrdd/api/internal';
import { live, userError } from '../live.js';
import { CHUNK_RECORDS } from '../read/reader.js';
import type { Attempt } from './attempt.js';
import { pairOf, type RecordWriter } from './record-writer.js';

type Pair = [unknown, unknown];
/** Undefined is the end. */
type Delivery = Pair[] | Error | undefined;

/** Feeds a user's `OutputFormat`, which pulls, from a task, which pushes. Only one of them runs at a time. */
export function createWriter(attempt: Attempt, { outputFormat, conf }: CustomSink): RecordWriter {
  let batch: Pair[] = [];
  let isDue = false;
  let hasEnded = false;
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
    } finally {
      hasEnded = true;
      resumeTask?.();
    }
  };
  const done = run();
  // Its failure is reported when the task next waits for it.
  done.catch(() => {});

  async function handOver(): Promise<void> {
    if (batch.length === 0) return;
    if (!hasEnded) {
      const paused = new Promise<void>((resolve) => (resumeTask = resolve));
      resumeFormat(batch);
      await paused;
    }
    batch = [];
    if (!hasEnded) return;
    await done;
    throw new TsrddError('USER_ERROR', 'The output format returned before it had taken every record.');
  }

  return {
    add(record) {
      const [key, value] = pairOf(record);
      // An object is handed over at once, before the program can change it to make its next record.
      isDue =
        batch.push([key, value]) >= CHUNK_RECORDS || typeof key === 'object' || typeof value === 'object';
    },
    pacing: { isFull: () => isDue, flush: handOver },
    async finish() {
      await handOver();
      resumeFormat(undefined);
      await done;
    },
    // The format's loop throws, so that its own clean-up runs.
    abort: () => resumeFormat(new TsrddError('CANCELLED', 'The task has failed.')),
  };
}
