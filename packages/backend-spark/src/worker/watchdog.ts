// Ends the process when its executor closes stdin or dies. It has a thread, because a task may never yield.
import { rmSync } from 'node:fs';
import { Socket } from 'node:net';
import { workerData } from 'node:worker_threads';

/** For a task to notice, end its child processes and remove what it half wrote. */
const GRACE = 300;

const { cancelled, folder } = workerData as { cancelled: Int32Array; folder: string };

function end(): void {
  Atomics.store(cancelled, 0, 1);
  setTimeout(() => {
    try {
      rmSync(folder, { recursive: true, force: true });
    } finally {
      process.kill(process.pid, 'SIGKILL');
    }
  }, GRACE);
}

new Socket({ fd: 0, readable: true, writable: false })
  .on('error', () => {})
  .on('close', end)
  .resume();
