// The types of calls to services. docs/services.md explains them.
import type { RejectOptions } from './rejects.js';

export interface RateLimitOptions {
  /** The most calls that start in any second. */
  readonly perSecond?: number;
  /** The most calls in flight. */
  readonly concurrent?: number;
}

/** One limit over all the workers, steps and retries that are given it. */
export interface RateLimit {
  readonly perSecond: number | undefined;
  readonly concurrent: number | undefined;
}

/** The second argument of a function that calls a service. */
export interface CallContext {
  /** Aborted when the attempt times out, or its task ends. */
  readonly signal: AbortSignal;
  /** Counts from 1. */
  readonly attempt: number;
  /** A UUID that is the same in every attempt and run, and differs between two equal records. */
  readonly idempotencyKey: string;
}

export interface RetryOptions {
  /** The most attempts, the first included. 3 by default. */
  readonly attempts?: number;
  /** The first wait, in milliseconds or as `'2s'`. It doubles each time, with jitter. 100 ms by default. */
  readonly delay?: number | string;
  /** Whether the error is worth another attempt. By default every one is. */
  // oxlint-disable-next-line typescript/no-explicit-any -- as in a promise's catch, anything may have been thrown
  readonly when?: (error: any) => unknown;
  /** Milliseconds that replace the wait, and pause every user of the `limit`. */
  // oxlint-disable-next-line typescript/no-explicit-any -- as above
  readonly after?: (error: any) => number | null | undefined;
}

export interface MemoOptions<T> {
  /** A folder, on any store. */
  readonly path: string;
  /** What a result is remembered by. By default the whole record. */
  readonly key?: (record: T) => unknown;
}

/** Of `mapAsync` and `mapBatches`. */
export interface CallOptions<T> extends RejectOptions {
  /** The most calls that one partition has going. 16 by default. */
  readonly concurrency?: number;
  readonly limit?: RateLimit;
  /** For each attempt, from when it has its permit: milliseconds, or text such as `'3s'`. */
  readonly timeout?: number | string;
  /** The most attempts, or more details. */
  readonly retry?: number | RetryOptions;
  /** Remembers results in this folder, and never passes a remembered record to the function. */
  readonly memo?: string | MemoOptions<T>;
}

/** The options with which `mapAsync` passes its function a second argument. */
export type WithCallContext =
  | { readonly limit: unknown }
  | { readonly timeout: unknown }
  | { readonly retry: unknown }
  | { readonly memo: unknown };
