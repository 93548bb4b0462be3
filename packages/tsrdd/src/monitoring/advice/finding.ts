export interface Advice {
  readonly kind: 'no-match' | 'skew' | 'slow-step' | 'not-compiled' | 'recomputed' | 'capture' | 'spill';
  /** The job in which to look. */
  readonly job: number;
  /** The operation and its line. */
  readonly place: string;
  readonly finding: string;
  readonly remedy: string;
  /** Code that shows the remedy, with made-up names. It is shown as an example. */
  readonly example?: string;
  readonly keys?: readonly { readonly key: string; readonly size: string }[];
}

export type Cure = Pick<Advice, 'remedy' | 'example'>;

/** With fewer records, nothing is worth changing. */
export const LEAST_RECORDS = 10_000;
