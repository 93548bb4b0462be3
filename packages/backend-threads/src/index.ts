import type { Backend, BackendContext, BackendSession, Settings } from '@tsrdd/api';
import { BlockStore, errorOf, failureOf } from '@tsrdd/backend-kit/blocks';
import { TempFolder } from '@tsrdd/backend-kit/storage';
import { ThreadPool, type Storage } from '@tsrdd/backend-kit/threads';

/** Milliseconds that a cancelled task gets to stop by itself, before its thread is ended. */
const GRACE = 200;

interface Pool {
  readonly folder: TempFolder;
  readonly store: BlockStore;
  readonly threads: ThreadPool;
}

/**
 * Runs tasks on worker threads, which read each other's blocks in shared memory. Given the `settings` with which it
 * is about to be started, it starts their threads at once, so that they load while the driver does.
 */
export function threadsBackend(settings?: Settings): Backend {
  const early = settings === undefined ? [] : [startPool(settings)];
  return {
    name: 'threads',
    capabilities: { containsCrashes: true, interruptsTasks: true },
    isLocal: () => true,
    start: (context) => sessionOf(early.pop() ?? startPool(context.settings), context),
  };
}

function startPool({ workers, memory, tempDir }: Settings): Pool {
  const threads = new ThreadPool({ size: workers, memory, grace: GRACE });
  const folder = new TempFolder(tempDir);
  return { folder, store: new BlockStore(workers, memory, folder), threads };
}

function sessionOf({ folder, store, threads }: Pool, context: BackendContext): BackendSession {
  threads.owner = {
    storage: () => ({ arena: store.arena.memory, folder: pathOf(folder) }),
    print: (bytes, stderr) => void (stderr ? process.stderr : process.stdout).write(bytes),
    answer: (question, asker) => context.answer!(question, asker),
  };
  const names = Array.from({ length: context.settings.workers }, (_, slot) => `thread ${slot + 1}`);
  for (const name of names) context.addWorker(name, 1);
  return {
    async runTask({ id, stage: { resources, output }, payload, inputs }, worker, signal) {
      const task = { id, payload, inputs, resources, stores: output !== undefined };
      const end = await store.record(id, output?.dataset, threads.run(task, signal, names.indexOf(worker)));
      if ('code' in end) throw errorOf(end);
      return end;
    },
    release(ids) {
      threads.release(ids);
      store.release(ids);
    },
    async stop() {
      await threads.stop();
      folder.remove();
    },
  };
}

/** A job that needs no disk runs without one. */
function pathOf(folder: TempFolder): Storage['folder'] {
  try {
    return folder.path;
  } catch (error) {
    return failureOf(error);
  }
}
