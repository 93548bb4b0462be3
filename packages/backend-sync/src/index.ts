import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Backend, BackendContext, BackendSession, Task, TaskOutcome } from '@tsrdd/api';
import { BlockWorker } from '@tsrdd/backend-kit/block-worker';
import { BlockStore } from '@tsrdd/backend-kit/blocks';
import { blockableTempFolder } from '@tsrdd/backend-kit/storage';

/** Milliseconds that a run of short tasks may keep timers and I/O waiting. */
const TURN_INTERVAL = 5;

/** Runs tasks one at a time on the calling thread. */
export function syncBackend(): Backend {
  return { name: 'sync', isLocal: () => true, start };
}

function start(context: BackendContext): BackendSession {
  const folder = blockableTempFolder(context.settings.tempDir);
  const store = new BlockStore(1, context.settings.memory, folder);
  const worker = new BlockWorker(store.arena);
  let lastTurn = performance.now();
  let stopped = false;

  async function run({ id, stage, payload, inputs }: Task, signal: AbortSignal): Promise<TaskOutcome> {
    if (performance.now() - lastTurn > TURN_INTERVAL) {
      await nextTurn();
      lastTurn = performance.now();
    }
    let asker: AbortController | undefined;
    const outcome = worker.run(
      { id, payload, inputs, resources: stage.resources, stores: stage.output !== undefined },
      {
        sharesThread: true,
        isCancelled: () => stopped || signal.aborted,
        tempDir: () => folder.path,
        ask: (question) => context.answer!(question, (asker ??= new AbortController()).signal),
      },
    );
    return outcome.finally(() => asker?.abort());
  }

  context.addWorker('main', 1);
  return {
    runTask: (task, _worker, signal) => store.record(task.id, task.stage.output?.dataset, run(task, signal)),
    release(ids) {
      worker.release(ids);
      store.release(ids);
    },
    stop() {
      stopped = true;
      folder.remove();
    },
  };
}
