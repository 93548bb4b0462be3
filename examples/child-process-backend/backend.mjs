// A tsrdd backend that runs tasks in child processes, which share blocks through files.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { TempFolder, TsrddError } from 'tsrdd/backend';

/** One child process, which runs one task at a time. */
class Child {
  process = fork(new URL('./worker.mjs', import.meta.url), { serialization: 'advanced', execArgv: [] });
  resources = new Set();
  alive = true;
  ended = once(this.process, 'exit')
    .then(
      ([code, signal]) =>
        signal ? `was killed by ${signal}, perhaps for lack of memory` : `exited with code ${code}`,
      String,
    )
    .finally(() => (this.alive = false));

  /** A failed send needs no handling: `ended` reports a child that has gone. */
  send(message) {
    this.process.send(message, () => {});
  }

  async run({ id, stage, payload, inputs }, folder, signal) {
    const resources = stage.resources.filter((resource) => !this.resources.has(resource.id));
    for (const resource of resources) this.resources.add(resource.id);
    const kill = () => void this.kill();
    signal.addEventListener('abort', kill);
    this.process.ref();
    this.send({ task: { id, payload, inputs, resources, folder, dataset: stage.output?.dataset } });
    const outcome = await new Promise((resolve) => {
      this.process.once('message', resolve);
      void this.ended.then(resolve);
    });
    signal.removeEventListener('abort', kill);
    if (typeof outcome === 'string') throw new TsrddError('TASK_CRASHED', `The child process ${outcome}.`);
    // An idle child must not keep the program running.
    this.process.unref();
    this.process.channel?.unref();
    return outcome;
  }

  kill() {
    this.alive = false;
    this.process.ref();
    this.process.kill('SIGKILL');
    return this.ended;
  }
}

/** @type {import('tsrdd/backend').Backend} */
export default {
  name: 'child-processes',
  capabilities: { containsCrashes: true, interruptsTasks: true },

  start(context) {
    const folder = new TempFolder(context.settings.tempDir);
    const children = new Map();
    for (let i = 0; i < context.settings.workers; i++) context.addWorker(`child-${i}`, 1);
    return {
      runTask(task, worker, signal) {
        // Blocks outlive the child that wrote them, so a new child can take a dead one's name.
        if (!children.get(worker)?.alive) children.set(worker, new Child());
        return children.get(worker).run(task, folder.path, signal);
      },
      release(ids) {
        for (const child of children.values()) child.send({ release: ids });
        for (const id of ids)
          rmSync(join(folder.path, `${id}`), { recursive: true, force: true, maxRetries: 3 });
      },
      async stop() {
        await Promise.all([...children.values()].map((child) => child.kill()));
        folder.remove();
      },
    };
  },
};
