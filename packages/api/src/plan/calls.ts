import type { RateLimitOptions } from '../calls.js';
import type { Shipped } from './operations.js';
import type { FileSystems } from './sources.js';

export interface CallLimit extends RateLimitOptions {
  /** The same in every step that shares it. */
  readonly id: number;
}

export interface Retry {
  readonly attempts: number;
  readonly delay: number;
  readonly when?: Shipped;
  readonly after?: Shipped;
}

export interface Memo {
  readonly path: string;
  readonly key?: Shipped;
  readonly fileSystems?: FileSystems;
}

/** `mapAsync`, or with a `batchSize`, `mapBatches`. Times are in milliseconds. */
export interface Calls {
  readonly kind: 'calls';
  readonly fn: Shipped;
  readonly batchSize?: number;
  /** The function gets a `CallContext`. */
  readonly hasContext: boolean;
  readonly concurrency: number;
  readonly limit?: CallLimit;
  readonly timeout?: number;
  readonly retry?: Retry;
  readonly memo?: Memo;
  /** The id of a handle from `sc.rejects`. */
  readonly rejects?: number;
}
