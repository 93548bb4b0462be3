import type { Combiner, Shipped, EncodedValue } from './operations.js';
import type { PostgresSink } from './postgres.js';
import type { FileSink, SinkFormat } from './sinks.js';

export interface Timed {
  readonly timeoutMs: number;
  readonly confidence: number;
}

/** What an RDD is asked for. Like operations, these are plain data. */
export type Action =
  | { readonly kind: 'collect' | 'collectAsMap' | 'count' | 'isEmpty' | 'sum' | 'stats' }
  | { readonly kind: 'numPartitions' | 'partitioner' | 'explain' }
  | { readonly kind: 'take' | 'show'; readonly n: number }
  | {
      readonly kind: 'takeSample';
      readonly withReplacement: boolean;
      readonly n: number;
      readonly seed: number;
    }
  | {
      readonly kind: 'takeOrdered';
      readonly n: number;
      readonly ascending: boolean;
      readonly compare?: Shipped;
    }
  /** Resolves to `[result]`, or to `[]` for no records. `depth` merges partial results in a tree. */
  | { readonly kind: 'reduce'; readonly fn: Shipped; readonly depth: number }
  | {
      readonly kind: 'aggregate';
      readonly zero: EncodedValue;
      readonly seqOp: Shipped;
      readonly combOp: Shipped;
      readonly depth: number;
    }
  | { readonly kind: 'foreach' | 'foreachPartition'; readonly fn: Shipped }
  | { readonly kind: 'combineLocally'; readonly combiner: Combiner }
  | { readonly kind: 'countApproxDistinct'; readonly precision: number }
  | { readonly kind: 'histogram'; readonly buckets: number | readonly number[] }
  | { readonly kind: 'rangeBounds'; readonly numPartitions: number }
  /** A checkpoint resolves to the operation that reads it back. */
  | { readonly kind: 'save'; readonly sink: FileSink }
  | { readonly kind: 'saveToPostgres'; readonly sink: PostgresSink }
  /** Resolves to the bytes that a single file would have. */
  | { readonly kind: 'encode'; readonly format: SinkFormat }
  | ({ readonly kind: 'countApprox' | 'countByKeyApprox' | 'sumApprox' | 'meanApprox' } & Timed);
