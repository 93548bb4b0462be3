import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { type AddressInfo, createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';

export interface RunOptions {
  readonly cwd?: string;
  /** Added to this process's environment. */
  readonly env?: NodeJS.ProcessEnv;
  readonly input?: string;
}

/** Runs a command to its end and returns its standard output. A failure carries the end of what it printed. */
export async function run(
  command: string,
  args: readonly string[],
  options: RunOptions = {},
): Promise<string> {
  const child = spawn(command, args, { cwd: options.cwd, env: { ...process.env, ...options.env } });
  let stdout = '';
  let stderr = '';
  child.stdout.setEncoding('utf8').on('data', (text: string) => (stdout += text));
  child.stderr.setEncoding('utf8').on('data', (text: string) => (stderr += text));
  // A command that leaves its input unread is judged by its exit code.
  child.stdin.on('error', () => {}).end(options.input);
  const [code, signal] = await once(child, 'close');
  if (code === 0) return stdout;
  const output = `${stdout.slice(-3000)}\n${stderr.slice(-6000)}`;
  throw new Error(`${[command, ...args].join(' ')} ended with ${signal ?? code}:\n${output}`);
}

/** A server that a test started. */
export interface Service {
  readonly pid: number;
  /** Everything that it has printed so far. */
  output(): string;
  /** Resolves when its output matches, and rejects if it ends first. */
  waitForOutput(pattern: RegExp): Promise<RegExpExecArray>;
  /** Ends it and its descendants. */
  stop(): Promise<void>;
}

/** Starts a server in a process group of its own, which ends with this process if it is not stopped. */
export function startService(command: string, args: readonly string[], options: RunOptions = {}): Service {
  const child = spawn(command, args, {
    cwd: options.cwd,
    env: { ...process.env, ...options.env },
    stdio: ['ignore', 'pipe', 'pipe'],
    detached: true,
  });
  let output = '';
  let running = true;
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding('utf8').on('data', (text: string) => (output += text));
  }
  const ended = once(child, 'close')
    .catch((error: Error) => (output += error.message))
    .then(() => (running = false));
  const kill = (): void => {
    try {
      if (running && child.pid !== undefined) process.kill(-child.pid, 'SIGKILL');
    } catch {
      // The group has just ended.
    }
  };
  process.once('exit', kill);

  return {
    pid: child.pid ?? Number.NaN,
    output: () => output,
    waitForOutput: (pattern) =>
      waitFor(`${command} to print ${pattern}`, () => {
        const match = pattern.exec(output);
        if (!match && !running) throw new Error(`${command} ended early:\n${output.slice(-6000)}`);
        return match;
      }),
    async stop() {
      kill();
      process.off('exit', kill);
      await ended;
    },
  };
}

/** Polls until `check` returns something truthy, and returns that. */
export async function waitFor<T>(
  what: string,
  check: () => T | Promise<T>,
  timeoutMs = 300_000,
): Promise<NonNullable<T>> {
  for (const deadline = Date.now() + timeoutMs; Date.now() < deadline; await sleep(100)) {
    const value = await check();
    if (value) return value;
  }
  throw new Error(`Gave up waiting for ${what}`);
}

/** A TCP port of 127.0.0.1 that was free a moment ago. */
export async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}
