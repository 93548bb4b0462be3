import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readdirSync, readlinkSync, rmSync, symlinkSync } from 'node:fs';
import { connect, createServer, type AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { createContext, type Context, type ContextOptions } from 'tsrdd';
import { expect, onTestFinished, vi } from 'vitest';

export const TOKEN = 'a token that only these tests know';
export const CLI = fileURLToPath(new URL('../../bin/tsrdd.js', import.meta.url));
export const ENTRY = new URL('../../dist/index.js', import.meta.url).href;

export function until<Value>(check: () => Value | Promise<Value>) {
  return vi.waitFor(check, { timeout: 100_000, interval: 20 });
}

export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'cluster-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true, maxRetries: 10 }));
  return folder;
}

export function filesUnder(folder: string) {
  return readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name));
}

export function isRunning(pid: number) {
  const { stdout } = spawnSync('ps', ['-o', 'stat=', '-p', `${pid}`]);
  return /^\s*[^Z\s]/.test(stdout.toString());
}

/** Runs Node, and kills it when the test ends. */
export function startNode(args: string[], options: { cwd?: string; env?: NodeJS.ProcessEnv } = {}) {
  const env = { ...process.env, TSRDD_TOKEN: TOKEN, ...options.env };
  const child = spawn(process.execPath, args, { cwd: options.cwd, env });
  const output = { stdout: '', stderr: '' };
  child.stdout.setEncoding('utf8').on('data', (text) => (output.stdout += text));
  child.stderr.setEncoding('utf8').on('data', (text) => (output.stderr += text));
  const ended = once(child, 'close').then(([code, signal]) => signal ?? code);
  onTestFinished(async () => {
    child.kill('SIGKILL');
    await ended;
  });
  const firstLine = async () => {
    await until(() => expect(output.stdout.includes('\n') || child.stderr.closed).toBe(true));
    expect(output.stdout, output.stderr).toContain('\n');
    return output.stdout.split('\n')[0];
  };
  return { pid: child.pid!, kill: (signal: NodeJS.Signals) => child.kill(signal), output, ended, firstLine };
}

/** Starts `tsrdd executor` in an empty folder. Later flags override the defaults. */
export async function startExecutor(...flags: string[]) {
  const folder = scratchFolder();
  const [cwd, temp] = [join(folder, 'cwd'), join(folder, 'temp')];
  mkdirSync(cwd);
  mkdirSync(temp);
  const node = startNode([CLI, 'executor', '--port', '0', '--workers', '1', '--temp-dir', temp, ...flags], {
    cwd,
  });
  const url = await node.firstLine();
  const logged = (event: string) =>
    node.output.stderr
      .split('\n')
      .slice(0, -1)
      .map((line) => JSON.parse(line))
      .filter((entry) => entry.event === event);
  return { ...node, url, port: new URL(url).port, cwd, temp, logged };
}

export async function startCluster(options: ContextOptions) {
  const sc = await createContext({ backend: 'websocket-cluster', token: TOKEN, progress: false, ...options });
  onTestFinished(() => sc.stop());
  return sc;
}

/** Resolves to the workers' names once `count` of them have taken part in one job. */
export function workersOf(sc: Context, count: number) {
  const workers = new Set<string>();
  sc.on('taskEnd', ({ worker }) => workers.add(worker));
  return until(async () => {
    workers.clear();
    await sc.range(0, count, 1, count).count();
    expect(workers.size).toBe(count);
    return [...workers].sort();
  });
}

/** Holds up the first task that calls `hold`, until `open` is called. Later attempts pass. */
export function makeGate() {
  const folder = scratchFolder();
  const held = join(folder, 'held');
  return {
    hold: () => {
      try {
        symlinkSync(`${process.ppid} ${process.pid}`, held);
      } catch {
        return;
      }
      while (!readdirSync(folder).includes('open'))
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10);
    },
    /** The processes in which the task is held. */
    reached: async () => {
      const [executor, session] = (await until(() => readlinkSync(held))).split(' ').map(Number);
      return { executor, session };
    },
    open: () => mkdirSync(join(folder, 'open')),
  };
}

/** Forwards to a port, and cuts the first connection on which the executor sends more than `limit` bytes. */
export async function proxyTo(port: string, limit = Infinity) {
  let cuts = 0;
  let sent = 0;
  const server = createServer((caller) => {
    const executor = connect(Number(port), '127.0.0.1');
    for (const socket of [caller, executor])
      socket.on('error', () => {}).on('close', () => [caller, executor].forEach((each) => each.destroy()));
    caller.on('data', (bytes) => (sent += bytes.length)).pipe(executor);
    executor.on('data', (bytes) => {
      if (cuts > 0 || executor.bytesRead <= limit) return void caller.write(bytes);
      cuts++;
      executor.destroy();
    });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  return {
    url: `ws://127.0.0.1:${(server.address() as AddressInfo).port}`,
    cuts: () => cuts,
    bytesSent: () => sent,
  };
}
