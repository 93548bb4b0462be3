import { availableParallelism, tmpdir } from 'node:os';
import type { Backend, Limits, Settings } from '@tsrdd/api';

/** Bytes, or text such as `'256MB'`. Units are powers of 1024. */
export type Size = number | string;

/** Milliseconds, or text such as `'30s'`. */
export type Duration = number | string;

/** The options that this package acts on itself. The rest are the engine's and the backends' `Settings`. */
export interface DriverSettings {
  /** A built-in backend, the name or path of a module whose default export is one, or a backend object. */
  readonly backend: 'sync' | 'threads' | 'websocket-cluster' | 'spark' | (string & {}) | Backend;
  /** Shows the progress of long jobs when stderr is a terminal. */
  readonly progress: boolean;
  /** A file to which an HTML report of the context's jobs is written. */
  readonly report?: string;
  /** Serves that report on loopback while the jobs run, and prints its address. */
  readonly ui?: boolean;
  /** Times every call of every step, and prints each step's share on stderr at the end. */
  readonly profile?: boolean;
}

export type AllSettings = DriverSettings & Settings;

type SizeName = Exclude<keyof Limits, 'maxDepth'> | 'memory' | 'resumeSize';

/** Settings as a user writes them: all optional, with sizes and times that may be text. */
type Written<Section> = {
  readonly [Name in keyof Section]?:
    | (Name extends SizeName ? Size : Name extends `${string}Timeout` ? Duration : never)
    | (Name extends 'httpAddress' ? readonly string[] : never)
    | (Name extends 'spark' | 'hdfs' ? Written<Section[Name]> : Section[Name])
    | undefined;
};

/** What `createContext` takes. docs/configuration.md describes each option. */
export interface ContextOptions extends Written<AllSettings> {}

/** What a `tsrdd.config` file holds. */
export interface Config extends ContextOptions {
  /** The section named by `TSRDD_ENV`, else `NODE_ENV`, overrides the rest of the file. */
  readonly environments?: Readonly<Record<string, ContextOptions>>;
}

/** How a value is checked, and read from text. Each is defined in kinds.ts. */
export type Kind =
  | 'addresses'
  | 'backend'
  | 'boolean'
  | 'count'
  | 'duration'
  | 'object'
  | 'path'
  | 'size'
  | 'text'
  | 'textList'
  | 'textMap'
  | 'variables'
  | 'webSocketUrls';

export interface Option {
  readonly kind: Kind;
  /** As the settings hold it: sizes in bytes, and times in milliseconds. */
  readonly default?: unknown;
  /** Never printed. */
  readonly secret?: true;
}

const MB = 2 ** 20;
const GB = 2 ** 30;

/**
 * Every option. A row is all that an option needs here: it may then be set in code, in the file, or by its
 * variable. A dotted name is a field of a section: `spark.master` is `{ spark: { master } }` and
 * `TSRDD_SPARK_MASTER`. A section is absent from the settings until one of its fields has a value.
 */
export const OPTIONS: Readonly<Record<string, Option>> = {
  backend: { kind: 'backend', default: 'threads' },
  workers: { kind: 'count', default: availableParallelism() },
  parallelism: { kind: 'count', default: 16 },
  memory: { kind: 'size', default: GB },
  tempDir: { kind: 'path', default: tmpdir() },
  progress: { kind: 'boolean', default: true },
  report: { kind: 'path' },
  ui: { kind: 'boolean' },
  profile: { kind: 'boolean' },
  debug: { kind: 'boolean', default: false },
  forwardEnv: { kind: 'variables', secret: true },
  optimize: { kind: 'boolean' },
  showRecords: { kind: 'boolean' },
  resume: { kind: 'path' },
  resumeSize: { kind: 'size' },

  maxTaskAttempts: { kind: 'count', default: 4 },
  retryUserErrors: { kind: 'boolean', default: false },
  speculation: { kind: 'boolean', default: false },
  workerTimeout: { kind: 'duration', default: 60_000 },

  maxResultSize: { kind: 'size', default: GB },
  maxRecordSize: { kind: 'size', default: 256 * MB },
  maxLineLength: { kind: 'size', default: 256 * MB },
  maxClosureSize: { kind: 'size', default: 64 * MB },
  maxDepth: { kind: 'count', default: 1000 },

  executors: { kind: 'webSocketUrls', default: [] },
  token: { kind: 'text', secret: true },
  tlsCa: { kind: 'path' },
  allowPlainWs: { kind: 'boolean', default: false },
  heartbeatTimeout: { kind: 'duration', default: 20_000 },

  'spark.home': { kind: 'path' },
  'spark.master': { kind: 'text' },
  'spark.conf': { kind: 'textMap' },
  'spark.node': { kind: 'text' },
  'spark.startTimeout': { kind: 'duration' },
  'spark.verbose': { kind: 'boolean' },

  's3.endpoint': { kind: 'text' },
  's3.region': { kind: 'text' },
  's3.forcePathStyle': { kind: 'boolean' },
  's3.anonymous': { kind: 'boolean' },
  'hdfs.httpAddress': { kind: 'addresses' },
  'hdfs.user': { kind: 'text' },
  'hdfs.delegationToken': { kind: 'text', secret: true },
  retryTimeout: { kind: 'duration' },
  stallTimeout: { kind: 'duration' },
  leaseTimeout: { kind: 'duration' },

  backendOptions: { kind: 'object', default: {} },
};

/** `maxResultSize` is `TSRDD_MAX_RESULT_SIZE`. */
export function variableOf(option: string): string {
  return `TSRDD_${option.replace(/\.|(?<=[a-z\d])(?=[A-Z])/g, '_').toUpperCase()}`;
}
