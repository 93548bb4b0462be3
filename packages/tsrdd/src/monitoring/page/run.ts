import type { Metrics } from '@tsrdd/api';
import type { History } from '../history/history.js';

export type RunState =
  /** The page is being updated. */
  | { readonly kind: 'live' }
  /** A report that is written ahead, in case the process is killed. */
  | { readonly kind: 'unfinished' }
  | { readonly kind: 'stopped' }
  /** `uncaught` has what the program threw, if it died of that. */
  | { readonly kind: 'exited'; readonly code: number; readonly uncaught?: readonly [unknown] }
  | { readonly kind: 'killed'; readonly signal: string };

/** All that the page shows. */
export interface Run {
  readonly program: string;
  readonly backend: string;
  readonly showsRecords: boolean;
  readonly startTime: number;
  /** The present, or when it ended. */
  readonly time: number;
  readonly state: RunState;
  readonly metrics: Metrics;
  readonly history: History;
}
