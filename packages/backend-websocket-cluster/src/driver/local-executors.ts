import { randomBytes } from 'node:crypto';
import { TsrddError } from '@tsrdd/api';
import { SessionProcess } from '../session/process.js';
import { LOOPBACK } from '../wire/loopback.js';
import type { Cluster } from './cluster.js';

const RESTART_PAUSE = 1000;

interface Identity {
  readonly driver: string;
  readonly key: string;
}

/**
 * Starts `workers` executors on this machine and keeps them running. Each serves this driver alone, so it
 * is a bare session with one slot. Returns at once: the program builds its first job while they start.
 */
export function startLocalExecutors(cluster: Cluster, driver: string): void {
  const identity = { driver, key: randomBytes(32).toString('hex') };
  for (let number = 1; number <= cluster.context.settings.workers; number++)
    void keepRunning(cluster, `local-${number}`, identity, start(cluster, identity));
}

function start(cluster: Cluster, identity: Identity): SessionProcess {
  const { memory, tempDir } = cluster.context.settings;
  const print = (text: string, stderr: boolean): void =>
    void (stderr ? process.stderr : process.stdout).write(text);
  try {
    const session = new SessionProcess({ ...identity, slots: 1, memory }, tempDir, print);
    session.unref();
    void session.ended.then(cluster.atStop(() => session.kill()));
    return session;
  } catch (cause) {
    if (cause instanceof TsrddError) throw cause;
    throw new TsrddError('BACKEND_ERROR', `Cannot start an executor: ${(cause as Error).message}`, { cause });
  }
}

async function keepRunning(
  cluster: Cluster,
  name: string,
  identity: Identity,
  first: SessionProcess,
): Promise<void> {
  let warned = false;
  for (let next: SessionProcess | undefined = first; !cluster.signal.aborted; next = undefined) {
    try {
      await serve(cluster, name, identity, next ?? start(cluster, identity));
    } catch (error) {
      if (!warned) cluster.warn(`Executor ${name} ${(error as Error).message}. Trying again.`);
      warned = true;
      await cluster.pause(RESTART_PAUSE);
    }
  }
}

async function serve(
  cluster: Cluster,
  name: string,
  identity: Identity,
  session: SessionProcess,
): Promise<void> {
  try {
    // The networking code loads while the process starts.
    const [port, { connect }] = await Promise.all([session.port, import('./connect.js')]);
    const address = { name, url: `ws://${LOOPBACK}:${port}`, ip: LOOPBACK };
    await connect(cluster, address, { role: 'driver', ...identity }, { diagnose: () => session.kill() });
  } finally {
    await session.kill();
  }
}
