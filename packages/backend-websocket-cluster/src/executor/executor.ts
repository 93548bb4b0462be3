import { isIPv6 } from 'node:net';
import { TempFolder } from '@tsrdd/backend-kit/storage';
import { SessionProcess } from '../session/process.js';
import { CloseCode, closeSocket } from '../wire/close-codes.js';
import { dial } from '../wire/dial.js';
import { Authenticator } from '../wire/authenticator.js';
import { sessionKey, VERSION, type Caller } from '../wire/handshake.js';
import type { WebSocket } from '../wire/libraries.js';
import { LOOPBACK } from '../wire/loopback.js';
import { checkHost, invalid, serverFor, type ExecutorOptions } from './options.js';
import { relay } from './relay.js';

export type { ExecutorOptions, LogEntry } from './options.js';

export interface Executor {
  readonly url: string;
  /** Turns new drivers away and lets running tasks finish, for up to `timeout` ms. Then frees everything. */
  drain(timeout: number): Promise<void>;
}

interface Guest {
  readonly socket: WebSocket;
  readonly session: SessionProcess;
  /** Resolves when the session has ended and the driver has been told. */
  readonly gone: Promise<void>;
}

const SESSION_DIAL_TIMEOUT = 30_000;
const FAREWELL_TIMEOUT = 2000;
const SHORTEST_SAFE_TOKEN = 16;
/** Bounds the cache, and is far less than the age at which a system starts to delete temporary files. */
const PACKAGE_RETENTION = 3_600_000;

/** Resolves once it is listening. */
export async function startExecutor(options: ExecutorOptions): Promise<Executor> {
  const { token, host, port, workers, tls, log } = options;
  if (!token)
    throw invalid('An executor runs any code that it is sent, so it needs a token: set TSRDD_TOKEN.');
  const ip = await checkHost(options);
  const gateway = new Gateway(options, token);
  const boundPort = await gateway.authenticator.listen(ip, port).catch(async (cause: unknown) => {
    await gateway.drain(0);
    throw invalid(`Cannot listen on ${host}, port ${port}`, cause);
  });
  const url = `${tls ? 'wss' : 'ws'}://${isIPv6(host) ? `[${host}]` : host}:${boundPort}`;
  log({ level: 'info', event: 'listening', url, workers, protocol: VERSION, pid: process.pid });
  if (token.length < SHORTEST_SAFE_TOKEN)
    log({ level: 'warn', event: 'weak-token', advice: 'make one with: openssl rand -hex 32' });
  return { url, drain: (timeout) => gateway.drain(timeout) };
}

/**
 * The long-lived process of an executor. It authenticates callers, starts a session process for each driver,
 * and relays frames unread, so nothing that a driver sends or runs can bring it down.
 */
class Gateway {
  readonly authenticator: Authenticator;
  readonly #options: ExecutorOptions;
  readonly #token: string;
  readonly #packageCache: TempFolder;
  /** By driver. */
  readonly #guests = new Map<string, Guest>();
  #draining = false;
  #packageExpiry: NodeJS.Timeout | undefined;

  constructor(options: ExecutorOptions, token: string) {
    this.#options = options;
    this.#token = token;
    this.authenticator = new Authenticator(serverFor(options), {
      keyOf: ({ role, driver }) => (role === 'driver' ? token : sessionKey(token, driver)),
      admit: (socket, caller, from) => this.#admit(socket, caller, from),
      refused: (reason, from) => options.log({ level: 'warn', event: 'refused', from, reason }),
      isHealthy: () => !this.#draining,
    });
    this.#packageCache = new TempFolder(options.tempDir);
  }

  async drain(timeout: number): Promise<void> {
    this.#draining = true;
    const guests = [...this.#guests.values()];
    for (const { session } of guests) session.drain();
    const deadline = setTimeout(() => guests.forEach(({ session }) => void session.kill()), timeout);
    await Promise.all(guests.map(({ gone }) => gone));
    clearTimeout(deadline);
    this.authenticator.close();
    this.#packageCache.remove();
  }

  #admit(socket: WebSocket, caller: Caller, from: string): void {
    const guest = this.#guests.get(caller.driver);
    if (caller.role === 'peer') {
      if (guest === undefined) closeSocket(socket, CloseCode.unavailable, 'it has no session of this driver');
      else void this.#bridge(socket, caller, guest.session);
    } else if (this.#draining) {
      closeSocket(socket, CloseCode.unavailable, 'it is draining');
    } else if (guest !== undefined) {
      // Either the driver knows us by two addresses, or its first connection is dead, which a ping reveals.
      guest.socket.ping();
      closeSocket(socket, CloseCode.unavailable, 'this driver is connected already');
    } else {
      this.#welcome(socket, caller, from);
    }
  }

  #welcome(socket: WebSocket, caller: Caller, from: string): void {
    const { workers, memory, tempDir, log } = this.#options;
    const { driver } = caller;
    let session: SessionProcess;
    try {
      const key = sessionKey(this.#token, driver);
      const config = { driver, key, slots: workers, memory, packageCache: this.#packageCache.path };
      session = new SessionProcess(config, tempDir, (text) =>
        log({ level: 'warn', event: 'session-output', driver, text }),
      );
    } catch (error) {
      const reason = (error as Error).message;
      log({ level: 'warn', event: 'session-failed', driver, from, reason });
      return closeSocket(socket, CloseCode.unavailable, reason);
    }
    clearTimeout(this.#packageExpiry);
    log({ level: 'info', event: 'session-started', driver, from, pid: session.pid });
    const gone = this.#bridge(socket, caller, session).then(async (reason) => {
      await session.kill();
      this.#guests.delete(driver);
      if (this.#guests.size === 0) this.#expirePackages();
      log({ level: 'info', event: 'session-ended', driver, reason });
    });
    this.#guests.set(driver, { socket, session, gone });
  }

  #expirePackages(): void {
    const { packageRetention = PACKAGE_RETENTION, log } = this.#options;
    this.#packageExpiry = setTimeout(() => {
      try {
        this.#packageCache.remove();
      } catch (error) {
        log({ level: 'warn', event: 'clean-up-failed', reason: (error as Error).message });
      }
    }, packageRetention).unref();
  }

  /** Joins a caller to a session until either hangs up, and resolves to the reason. */
  async #bridge(outer: WebSocket, caller: Caller, session: SessionProcess): Promise<string> {
    outer.pause();
    const left = closeOf(outer).then(() => undefined);
    let inner: WebSocket | undefined;
    let end: { code: number; reason: string } | undefined;
    try {
      const address = { url: `ws://${LOOPBACK}:${await session.port}`, ip: LOOPBACK };
      const key = sessionKey(this.#token, caller.driver);
      inner = await dial(address, { ...caller, key }, SESSION_DIAL_TIMEOUT);
      relay(outer, inner);
      relay(inner, outer);
      // A caller that has stopped reading hides the inner connection's end, but not the process's.
      const abandoned = session.ended.then(() => pause(FAREWELL_TIMEOUT)).then(() => BROKEN);
      end = await Promise.race([left, closeOf(inner), abandoned]);
    } catch (error) {
      end = { code: CloseCode.unavailable, reason: `its session ${(error as Error).message}` };
    }
    inner?.terminate();
    if (end === undefined) return 'the driver left';

    if (end.code === CloseCode.broken && caller.role === 'driver') {
      const { crashed, reason } = await session.kill();
      end = { code: crashed ? CloseCode.crashed : CloseCode.unavailable, reason };
    }
    closeSocket(outer, end.code >= CloseCode.wrongVersion ? end.code : CloseCode.normal, end.reason);
    await Promise.race([left, pause(FAREWELL_TIMEOUT)]);
    outer.terminate();
    return end.reason;
  }
}

const BROKEN = { code: CloseCode.broken, reason: '' };

function closeOf(socket: WebSocket): Promise<{ code: number; reason: string }> {
  return new Promise((resolve) =>
    socket.once('close', (code, reason) => resolve({ code, reason: reason.toString() })),
  );
}

function pause(milliseconds: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, milliseconds).unref());
}
