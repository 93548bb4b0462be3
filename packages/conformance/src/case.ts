import type { Capabilities, Context, Settings } from '@tsrdd/api';

/** The settings that a case may ask of its context. */
export type CaseSettings = Partial<
  Pick<
    Settings,
    | 'parallelism'
    | 'memory'
    | 'maxTaskAttempts'
    | 'retryUserErrors'
    | 'maxResultSize'
    | 'maxRecordSize'
    | 'maxLineLength'
    | 'maxClosureSize'
    | 'maxDepth'
    | 'forwardEnv'
    | 'showRecords'
    | 'resume'
  >
>;

/** Each level includes those before it. `core` is a quick cross-section; `full` adds cases that need gigabytes. */
export const LEVELS = ['core', 'standard', 'full'] as const;
export type Level = (typeof LEVELS)[number];

/** What a running case is given. */
export interface Fixture {
  /** Shared with other cases, so never stop it. */
  readonly sc: Context;
  /** A new empty folder that the driver and the workers can see. It is removed after the case. */
  readonly tempFolder: () => string;
  /** A context of the case's own, stopped after it. One takes ten seconds on some backends. */
  readonly startContext: (settings?: CaseSettings) => Promise<Context>;
}

export interface Traits {
  /** `standard` by default. */
  readonly level?: Level;
  /** The case is skipped on a backend that does not declare this. */
  readonly needs?: keyof Capabilities;
  /** Cases that name the same object share a context. */
  readonly settings?: CaseSettings;
  /** How many ordinary cases' worth of time it may take. */
  readonly weight?: number;
}

export interface Case extends Traits {
  /** The public method that it checks, or the topic of a rule that spans methods. A row of the report. */
  readonly operation: string;
  readonly name: string;
  readonly run: (fixture: Fixture) => Promise<void>;
}

export const CORE: Traits = { level: 'core' };

/** Settings far from the defaults. Cases share this one set, since each further set costs a context. */
export const TIGHT = {
  parallelism: 3,
  memory: 2 ** 20,
  maxTaskAttempts: 2,
  retryUserErrors: true,
  maxResultSize: 8 * 2 ** 20,
  maxRecordSize: 2 * 2 ** 20,
  maxLineLength: 2 ** 20,
  maxClosureSize: 2 ** 20,
  maxDepth: 50,
  forwardEnv: ['CONFORMANCE_LISTED'],
} as const satisfies CaseSettings;

/**
 * Defines a case, which passes unless `run` rejects.
 *
 * Functions that go to workers must not use this package's exports: an installed package's exports travel by
 * reference, and workers need not have the suite. Declare helpers and classes in the case, or leave them unexported.
 */
export function check(operation: string, name: string, run: Case['run'], traits: Traits = {}): Case {
  return { operation, name, run, ...traits };
}
