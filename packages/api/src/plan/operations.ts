import type { PostgresSource } from './postgres.js';
import type { Calls } from './calls.js';
import type { FileSource } from './sources.js';

/** A function or object as captured by `Driver.ship`. The driver holds the capture; plans hold this ticket. */
export interface Shipped {
  readonly shipped: number;
}

/** A value as encoded by `Driver.snapshot`. */
export type EncodedValue = Uint8Array;

/** The `part` argument: absent, a count, or a partitioner. */
export type PartArgument = undefined | number | Shipped;

/** Works record by record, so consecutive steps fuse into one loop. */
export type Step =
  | {
      readonly kind: 'map' | 'flatMap' | 'filter' | 'keyBy' | 'mapValues' | 'flatMapValues';
      readonly fn: Shipped;
      /** The program's word that a `map` or `flatMap` leaves keys as they are. */
      readonly preservesPartitioning?: boolean;
      /** The id of a handle from `sc.rejects`. */
      readonly rejects?: number;
    }
  | { readonly kind: 'keys' | 'values' | 'asKey' | 'asValue' | 'zipWithIndex' | 'zipWithUniqueId' }
  | { readonly kind: 'sampleRange'; readonly from: number; readonly to: number; readonly seed: number }
  | { readonly kind: 'samplePoisson'; readonly mean: number; readonly seed: number }
  | {
      readonly kind: 'sampleByKey' | 'sampleByKeyExact';
      readonly withReplacement: boolean;
      readonly fractions: EncodedValue;
      readonly seed: number;
    }
  | { readonly kind: 'filterByRange'; readonly bounds: EncodedValue }
  | { readonly kind: 'lookup'; readonly key: EncodedValue };

/** Takes whole partitions, the same one of every parent. */
export type Transform =
  | {
      readonly kind: 'mapPartitions';
      readonly fn: Shipped;
      readonly withIndex: boolean;
      readonly preservesPartitioning: boolean;
    }
  | Calls
  | {
      readonly kind: 'pipe';
      readonly argv: readonly string[];
      readonly env: Readonly<Record<string, string>>;
    }
  | { readonly kind: 'batch'; readonly size: number }
  | { readonly kind: 'glom' | 'zip' };

/** How the values of one key fold into one. */
export type Combiner =
  | { readonly kind: 'reduce'; readonly fn: Shipped }
  | {
      readonly kind: 'aggregate';
      readonly zero: EncodedValue;
      readonly seqOp: Shipped;
      readonly combOp: Shipped;
    }
  | {
      readonly kind: 'custom';
      readonly create: Shipped;
      readonly mergeValue: Shipped;
      readonly mergeCombiners: Shipped;
    }
  /** `firstRecord` is `first` for values that are whole records, which it keeps in tables. */
  | { readonly kind: 'first' | 'firstRecord' | 'count' | 'stats' }
  | { readonly kind: 'top'; readonly n: number; readonly compare?: Shipped }
  | { readonly kind: 'distinctCount'; readonly precision: number };

export interface Ordering {
  readonly ascending: boolean;
  readonly keyFunc?: Shipped;
  readonly compare?: Shipped;
}

/** `anti` keeps the left records that have no match; `intersect`, the first of each key that has one. */
export type JoinType = 'inner' | 'left' | 'right' | 'full' | 'anti' | 'intersect';

export type Source =
  | { readonly kind: 'parallelize'; readonly slices: readonly (readonly Uint8Array[])[] }
  | {
      readonly kind: 'range';
      readonly start: number;
      readonly step: number;
      readonly count: number;
      readonly numPartitions: number;
    }
  /** `records` is the driver's own. Partition `i` has those from `edges[i]` up to `edges[i + 1]`. */
  | { readonly kind: 'held'; readonly records: object; readonly edges: readonly number[] }
  | { readonly kind: 'postgres'; readonly source: PostgresSource }
  /** What a handle from `sc.rejects` has collected by the time that a job first needs it. */
  | { readonly kind: 'rejects'; readonly id: number }
  /** Only a checkpoint has a `partitioner`. */
  | { readonly kind: 'files'; readonly source: FileSource; readonly partitioner?: Shipped };

/** What a plan node does to its parents. Plain data, so that it can travel to workers as it is. */
export type Operation =
  | Source
  | { readonly kind: 'step'; readonly step: Step }
  | { readonly kind: 'transform'; readonly transform: Transform }
  | { readonly kind: 'union' | 'cartesian' }
  | { readonly kind: 'coalesce' | 'repartition'; readonly numPartitions: number }
  | { readonly kind: 'partitionBy' | 'group' | 'cogroup' | 'distinct'; readonly part: PartArgument }
  | {
      readonly kind: 'combine';
      readonly combiner: Combiner;
      readonly part: PartArgument;
      readonly mapSideCombine: boolean;
    }
  | {
      readonly kind: 'streamGroups';
      readonly fn: Shipped;
      readonly sortBy?: Shipped;
      readonly part: PartArgument;
    }
  | { readonly kind: 'quantiles'; readonly probabilities: readonly number[]; readonly part: PartArgument }
  | { readonly kind: 'join'; readonly type: JoinType; readonly part: PartArgument }
  | { readonly kind: 'sort'; readonly ordering: Ordering; readonly numPartitions?: number }
  | { readonly kind: 'sortWithin'; readonly ordering: Ordering; readonly part: PartArgument };
