// The one policy for every request to a store on the network, from the driver and from workers.
import { TsrddError, type ErrorCode } from '@tsrdd/api';
import type { IncomingMessage } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { Unavailable } from './failures.js';
import type { Caller, Services } from './store.js';

// Times are in milliseconds.
const RETRY_TIMEOUT = 60_000;
const STALL_TIMEOUT = 30_000;
const FIRST_DELAY = 100;
const LONGEST_DELAY = 5000;
/** An address that has never answered is more likely wrong than down. */
const FIRST_CONTACT = 10_000;
const HASTY = 2000;
const CANCEL_POLL = 50;
/** How many stall timeouts a request may take if it sends or moves data. If it is slow twice, it may just be slow. */
const BULK_ALLOWANCE = { first: 2, later: 20 };

const ABSENT = new Set([
  'ECONNREFUSED',
  'ENOTFOUND',
  'EAI_AGAIN',
  'EHOSTUNREACH',
  'ENETUNREACH',
  'EHOSTDOWN',
]);
const BROKEN = new Set(['ECONNRESET', 'ECONNABORTED', 'EPIPE', 'ETIMEDOUT', 'ENETDOWN', 'ENETRESET']);

/** A failure that may pass. */
export class Transient extends Error {
  /** The wait that the server asked for. */
  retryAfter = 0;
}

export function isTransientStatus(status: number | undefined): boolean {
  return [408, 429, 500, 502, 503, 504].includes(status ?? 0);
}

/** No server took the connection. */
export function isAbsent(error: unknown): boolean {
  return ABSENT.has((error as NodeJS.ErrnoException).code ?? '');
}

/** The connection failed, or went silent. */
export function isDisconnection(error: unknown): boolean {
  return isAbsent(error) || BROKEN.has((error as NodeJS.ErrnoException).code ?? '');
}

function networkError(code: string, message: string): Error {
  return Object.assign(new Error(message), { code });
}

/** A store's reading of one of its own errors. */
export interface Diagnosis {
  readonly message: string;
  readonly code?: ErrorCode;
  readonly isTransient?: boolean;
}

export interface Try {
  /** Fires when the request has taken too long, or the caller has given up. */
  readonly signal: AbortSignal;
  /** An earlier try failed, and may have taken effect even so. */
  readonly isRepeat: boolean;
}

/** What is being done, as in "Cannot list s3://bucket/a". */
export interface StoreOperation {
  readonly verb: string;
  readonly path: string;
  readonly isBulky?: boolean;
  /** It may take any time, since each of its steps has a limit of its own. */
  readonly isUnbounded?: boolean;
}

/** A response that holds a file's bytes from `offset` on. */
export interface Body {
  readonly response: IncomingMessage;
  readonly offset: number;
}

/** The failures of one errand since it last made progress. */
interface Streak {
  count: number;
  since: number;
}

/** The stores, as `scheme://host`, that have answered this thread. */
const known = new Set<string>();
const serverOf = (path: string): string => path.split('/', 3).join('/');

export class Retrier {
  readonly stallTimeout: number;
  readonly #retryTimeout: number;
  readonly #caller: Caller;
  readonly #diagnose: (error: Error, errand: StoreOperation) => Diagnosis;

  constructor(
    services: Services,
    caller: Caller,
    diagnose: (error: Error, errand: StoreOperation) => Diagnosis,
  ) {
    this.stallTimeout = services.stallTimeout || STALL_TIMEOUT;
    this.#retryTimeout = services.retryTimeout ?? RETRY_TIMEOUT;
    this.#caller = caller;
    this.#diagnose = diagnose;
  }

  /** Makes a request until it succeeds, is refused for good, or has been failing for `retryTimeout`. */
  async run<T>(errand: StoreOperation, request: (attempt: Try) => Promise<T>): Promise<T> {
    for (const streak = { count: 0, since: 0 }; ;) {
      try {
        const isRepeat = streak.count > 0;
        return await this.once(errand, (signal) => request({ signal, isRepeat }), isRepeat);
      } catch (error) {
        await this.#backOff(errand, error, streak);
      }
    }
  }

  /**
   * The bytes from `start` up to `end`. A body that is cut or stalls is opened again where it stopped, and
   * `verify` is awaited before any byte of each body is passed on.
   */
  async *read<B extends Body>(
    path: string,
    start: number,
    end: number,
    open: (at: number, signal: AbortSignal) => Promise<B>,
    verify?: (body: B) => Promise<void> | undefined,
  ): AsyncGenerator<Buffer> {
    const errand = { verb: 'read', path };
    const streak = { count: 0, since: 0 };
    for (let at = start; at < end;) {
      const from = at;
      let body: B | undefined;
      try {
        body = await this.once(errand, (signal) => open(from, signal));
        await verify?.(body);
        let position = body.offset;
        if (position > at) throw new Error(`the server skipped from byte ${at} to ${position}`);
        for await (const chunk of this.chunksOf(body.response)) {
          const wanted = chunk.subarray(at - position, end - position);
          position += chunk.length;
          if (wanted.length > 0) yield wanted;
          if ((at += wanted.length) === end) return;
        }
        throw new Transient(`the answer ended at byte ${position}`);
      } catch (error) {
        if (at > from && !(error instanceof TsrddError)) streak.count = 0;
        else await this.#backOff(errand, error, streak);
      } finally {
        // A whole response leaves its connection fit for the next request.
        if (body?.response.complete) body.response.resume();
        else body?.response.destroy();
      }
    }
  }

  /** Gives all that arrived before it reports a cut. Only time spent waiting for the server counts as a stall. */
  async *chunksOf(response: IncomingMessage): AsyncGenerator<Buffer> {
    let wake = (): void => {};
    const onEvent = (): void => wake();
    response.on('readable', onEvent).on('close', onEvent).on('error', onEvent);
    try {
      for (;;) {
        const chunk = response.read() as Buffer | null;
        if (chunk !== null) yield chunk;
        else if (response.complete) return;
        else if (response.destroyed) throw networkError('ECONNRESET', 'the connection was cut');
        else await this.#within(this.stallTimeout, () => new Promise<void>((resolve) => (wake = resolve)));
      }
    } finally {
      response.off('readable', onEvent);
    }
  }

  /** One try, with its time limit. */
  async once<T>(
    { path, isBulky, isUnbounded }: StoreOperation,
    request: (signal: AbortSignal) => Promise<T>,
    isRepeat = false,
  ): Promise<T> {
    const allowance = isUnbounded ? Infinity : isBulky ? BULK_ALLOWANCE[isRepeat ? 'later' : 'first'] : 1;
    const result = await this.#within(this.stallTimeout * allowance, request);
    known.add(serverOf(path));
    return result;
  }

  /** The error to report for a failure that will not be tried again. */
  explain(errand: StoreOperation, cause: unknown): TsrddError {
    if (cause instanceof TsrddError) return cause;
    const { code = 'IO_ERROR', message } = this.#diagnose(cause as Error, errand);
    return new TsrddError(code, `Cannot ${errand.verb} ${errand.path}: ${message}`, { cause });
  }

  /** Gives `work` up after `limit`, or when the caller does. */
  async #within<T>(limit: number, work: (signal: AbortSignal) => Promise<T>): Promise<T> {
    const { checkCancelled } = this.#caller;
    checkCancelled?.();
    const controller = new AbortController();
    let stop!: (error: unknown) => void;
    const stopped = new Promise<never>((_, reject) => {
      stop = (error) => {
        reject(error);
        controller.abort(error);
      };
    });
    const expire = (): void => stop(networkError('ETIMEDOUT', `no answer came for ${limit / 1000} s`));
    const timer = setTimeout(expire, Math.min(limit, 2 ** 31 - 1));
    const poll =
      checkCancelled &&
      setInterval(() => void Promise.resolve().then(checkCancelled).catch(stop), CANCEL_POLL);
    try {
      return await Promise.race([stopped, work(controller.signal)]);
    } finally {
      clearTimeout(timer);
      clearInterval(poll);
    }
  }

  /** Waits before the next try, or throws if there is to be none. */
  async #backOff(errand: StoreOperation, error: unknown, streak: Streak): Promise<void> {
    const isTransient =
      !(error instanceof TsrddError) &&
      (error instanceof Transient ||
        isDisconnection(error) ||
        this.#diagnose(error as Error, errand).isTransient);
    if (!isTransient) throw this.explain(errand, error);
    if (streak.count++ === 0) streak.since = performance.now();
    const isStranger = isAbsent(error) && !known.has(serverOf(errand.path));
    const patience = Math.min(
      this.#retryTimeout,
      this.#caller.isHasty?.() ? HASTY : isStranger ? FIRST_CONTACT : Infinity,
    );
    const left = patience - (performance.now() - streak.since);
    if (left <= 0) {
      const { message } = this.explain(errand, error);
      throw new Unavailable(
        `${message} (tried ${streak.count} times in ${Math.round((patience - left) / 1000)} s)`,
        error,
      );
    }
    // Jitter keeps workers that were refused together from coming back together.
    const delay = Math.min(LONGEST_DELAY, FIRST_DELAY * 2 ** (streak.count - 1)) * (0.5 + Math.random() / 2);
    const asked = error instanceof Transient ? error.retryAfter : 0;
    await this.#within(Infinity, (signal) =>
      sleep(Math.min(left, Math.max(delay, asked)), undefined, { signal }),
    );
    await this.#caller.beforeRetry?.();
  }
}
