// What the driver tells a worker to do. All of it is plain data.
import type { Limits, Origin } from '@tsrdd/api';
import type {
  Combiner,
  FileSink,
  FileSource,
  JoinType,
  Ordering,
  Shipped,
  EncodedValue,
  Step,
  Transform,
  Wanted,
} from '@tsrdd/api/internal';
import type { CompiledLoop, FoldPlan } from '@tsrdd/compiler';
import type { ColumnInfo, MemoPlace } from '@tsrdd/io/worker';
import type { OutputPlace } from '@tsrdd/io/writing';
import type { Server, Staging } from '@tsrdd/postgres';
import type { NeverAdded, Reads, ValueType } from '@tsrdd/records';
import type { Environment } from './environment.js';
import type { Timing } from './progress.js';
import type { Keeping } from './coordination/keeping.js';

/** The call in the user's program that some work belongs to. */
export interface Site {
  readonly origin: Origin;
  /** Orders and dedupes accumulator updates. Absent when they do not count, as in a sampling pass. */
  readonly step?: number;
}

export interface Saving {
  readonly sink: FileSink;
  /** Records that lie in columns go to the format's kernels as they are. */
  readonly takesRows: boolean;
}

/** Reduces a partition to the few records that an action needs of it. */
export type PartitionSummary =
  | { readonly kind: 'count' | 'any' | 'sum' | 'stats' | 'pick' }
  /** Where the record at some position was read. */
  | { readonly kind: 'locate' }
  | { readonly kind: 'histogram'; readonly edges: readonly number[] }
  | { readonly kind: 'reduce' | 'foreach' | 'foreachPartition'; readonly fn: Shipped }
  | { readonly kind: 'aggregate'; readonly zero: EncodedValue; readonly seqOp: Shipped }
  | { readonly kind: 'least'; readonly n: number; readonly ascending: boolean; readonly compare?: Shipped }
  | { readonly kind: 'leastDraws'; readonly n: number; readonly seed: number }
  | { readonly kind: 'reservoir'; readonly keyFunc?: Shipped }
  | ({ readonly kind: 'survey' } & Saving)
  /** For `fileSize`: the bytes that each folder would get. */
  | { readonly kind: 'measure'; readonly sink: FileSink }
  /** For `fileSize`: every record, paired with the task that writes it. */
  | { readonly kind: 'assign'; readonly sink: FileSink }
  /** The partition's pieces of a file that the driver puts together. */
  | { readonly kind: 'encode'; readonly sink: FileSink }
  /** Of a bucket of a shuffle, for the other side of its join. */
  | { readonly kind: 'keyFilter' }
  | { readonly kind: 'sketch'; readonly precision: number };

export interface JoinKey {
  readonly field: string;
  readonly holds: 'number' | 'string' | 'date';
}

export interface StepAt {
  readonly step: Step;
  readonly site: Site;
}

/**
 * The values that a fold copies, because it may change an object that other records share: the `first` of each key,
 * those that a state may have `kept`, or `all`. Absent, it copies none.
 */
export type Copies = 'first' | 'kept' | 'all';

/** How a partition is computed from partitions of its parents. */
export type Computation =
  | { readonly kind: 'records' | 'excerpt' | 'concat' | 'cartesian' | 'group' | 'cogroup' }
  | { readonly kind: 'range'; readonly start: number; readonly step: number }
  | {
      readonly kind: 'files';
      readonly source: FileSource;
      /** Its reader reads only what is `wanted`. */
      readonly storesColumns?: boolean;
      readonly givesPlainData?: boolean;
      /** If its files store columns, and those are all that its rows have. */
      readonly columns?: readonly ColumnInfo[];
      readonly wanted?: Wanted;
      /** Its rows go to a join with this key, through steps that nothing can notice. */
      readonly joinKey?: JoinKey;
    }
  | { readonly kind: 'postgres'; readonly server: Server }
  /** `isNarrow` if it reads a shuffle that holds only some fields. */
  | { readonly kind: 'stored'; readonly keyed: boolean; readonly isNarrow?: boolean }
  | { readonly kind: 'steps'; readonly steps: readonly StepAt[] }
  | { readonly kind: 'transform'; readonly transform: Transform }
  /** `merges` when the input holds partial results rather than values. */
  | {
      readonly kind: 'combine';
      readonly combiner: Combiner;
      readonly merges: boolean;
      readonly copies?: Copies;
      readonly fold?: FoldPlan;
    }
  | { readonly kind: 'streamGroups'; readonly fn: Shipped; readonly sortBy?: Shipped }
  | { readonly kind: 'quantiles'; readonly probabilities: readonly number[] }
  | { readonly kind: 'join'; readonly type: JoinType }
  | { readonly kind: 'sort'; readonly ordering: Ordering }
  | { readonly kind: 'summary'; readonly summary: PartitionSummary };

export type Operator = Computation & {
  readonly site: Site;
  /**
   * Of steps, they do the work of the first ones on the parent's batches. Any other operator's have no steps, and only
   * hand its own batches on. With loops, even none, files can give batches.
   */
  readonly loops?: readonly CompiledLoop[];
};

/** One operator at one partition, and the parts that feed it. `data` is whatever differs by partition. */
export type OperatorTree = readonly [
  operator: number,
  partition: number,
  data: unknown,
  parents: readonly OperatorTree[],
];

/** Picks the bucket of each record in a shuffle. */
export type Route =
  | { readonly kind: 'hash' | 'roundRobin' }
  | { readonly kind: 'range'; readonly bounds: EncodedValue; readonly ordering: Ordering }
  | { readonly kind: 'custom'; readonly partitioner: Shipped };

/** Where a task's records go. */
export type Destination = {
  readonly site: Site;
  /** Of a shuffle or a cache: its records depend on the stage's inputs alone, so its digest need only count them. */
  readonly isRepeatable?: boolean;
} & (
  | { readonly kind: 'result'; readonly maxBytes: number; readonly limit?: number; readonly pairs?: boolean }
  /** The result is what the driver needs to commit them. */
  | ({ readonly kind: 'files'; readonly place: OutputPlace } & Saving)
  /** Likewise, if the partition has any rows. */
  | { readonly kind: 'postgres'; readonly server: Server; readonly staging: Staging }
  /** With `pageSize`, each bucket is a page. The result is their number, then the first, which is not stored. */
  | {
      readonly kind: 'cache';
      readonly keyed: boolean;
      readonly pageSize?: number;
      readonly refusesHidden?: boolean;
    }
  | {
      readonly kind: 'shuffle';
      readonly route: Route;
      readonly buckets: number;
      readonly combiner?: Combiner;
      readonly copies?: Copies;
      readonly fold?: FoldPlan;
      /** The types in which the partial states cross. They are the same in every stage that writes this shuffle. */
      readonly stateTypes?: readonly ValueType[];
      /** As in the plan of the first such stage. */
      readonly picksBy?: Reads;
    }
);

/** A broadcast, accumulator, setup or `perWorker` that a stage may use. Its id is that of its resource, if it has one. */
export interface SharedVariable {
  readonly id: number;
  readonly kind: 'broadcast' | 'number' | 'bigint' | 'merged' | 'setup' | 'perWorker';
}

/** A call of `sc.setup`. Its function is the shared variable with this id. */
export interface Setup {
  readonly id: number;
  readonly origin: Origin;
}

/** What the tasks of a stage share. It travels as a resource. */
export interface Program {
  readonly settings: Limits & { readonly memory: number; readonly showRecords: boolean };
  readonly operators: readonly Operator[];
  readonly destination: Destination;
  /** The users' functions, packed, and the ticket number of each. */
  readonly functions: Uint8Array;
  readonly tickets: readonly number[];
  /** The tickets whose captured data no task can change. */
  readonly readOnly: readonly number[];
  /** The fields that nothing in it can add to a value, and that its encoders need not look for. */
  readonly neverAdded?: NeverAdded;
  /** What the driver has changed in the packages that they use, if they use any. */
  readonly packageSettings?: Uint8Array;
  readonly shared: readonly SharedVariable[];
  readonly setups: readonly Setup[];
  readonly environment: Environment;
  /** Present if something watches. Its tasks then time their steps, and tell of their progress. */
  readonly timing?: Timing;
}

/** `keyFilters` has a record for each bucket of the task's shuffle: the keys that are worth writing to it. */
export type Payload = readonly [
  program: number,
  partition: number,
  inputs: number,
  /** Absent if the task restores its records. */
  root: OperatorTree | undefined,
  keyFilters?: StoredInput,
  keeping?: Keeping,
];

/** The payload of a task that has its worker dispose of its `perWorker` values, and then wait `linger` milliseconds. */
export interface DisposalOrder {
  readonly linger: number;
}

/**
 * For `zipWithIndex` and `zipWithUniqueId`: a partition's first number, the distance to the next, and how many records
 * it must have, if later partitions were numbered on that basis.
 */
export type Numbering = readonly [first: number, stride: number, records?: number];

/** For `takeSample`: how many records a partition must have, and the ascending positions to pick. */
export type Picks = readonly [records: number, positions: readonly number[]];

/** What a backend that recomputes by itself must supply for an input: the sum of its digests, and where it is from. */
export type Expected = readonly [sum: number, dataset: number, firstPartition: number, partitions: number];

/** The data of a `stored` part: the number of the task's input. */
export type StoredInput = number | readonly [input: number, expected: Expected];

/** For `sampleByKeyExact`: how many records of a key a partition has, and how many it must pick. */
export type Quota = [key: unknown, records: number, wanted: number];

/** For `excerpt`: blocks that the driver held, and which of their records are the partition's. */
export interface Excerpt {
  readonly blocks: readonly Uint8Array[];
  readonly skip: number;
  readonly take: number;
}

/** For `mapAsync` and `mapBatches`, if the function gets a `CallContext`. */
export interface CallData {
  /** Tells this step from any other in idempotency keys, and is the same in every run. */
  readonly step: string;
  /** About how many tasks run at once. */
  readonly slots: number;
  readonly memo?: MemoPlace;
}
