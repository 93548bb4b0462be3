import type { Combiner, PlanNode } from '@tsrdd/api/internal';
import type { Operator, Site } from '@tsrdd/stage';
import type { Dataset } from '../scheduler/dataset.js';
import type { Job } from '../scheduler/job.js';
import type { BucketRead } from '../scheduler/stage-plan.js';
import type { Placement } from './placement.js';

/** The most steps that one generated loop takes. */
export const LONGEST_FUSION = 64;
/** Operators nest on the worker's stack. Past this depth, a vertex is stored, and the nesting starts anew. */
const DEEPEST_NESTING = 128;
const PHASES = 64;

/** The site of one phase of a call, such as the map side of a shuffle (0) or its reduce side (1). */
export function siteOf({ id, origin }: Pick<PlanNode, 'id' | 'origin'>, phase = 0): Site {
  return { origin, step: id * PHASES + phase };
}

/** Something about a plan that may take a pass over the data to find out. */
export type Deferred<T> = (job: Job) => T | Promise<T>;

/** Keeps the first answer, so that every job sees the same. A failure is not kept. */
export function once<T>(find: Deferred<T>): Deferred<T> {
  let found: [T] | undefined;
  return async (job) => {
    if (found !== undefined) return found[0];
    const value = await find(job);
    return (found ??= [value])[0];
  };
}

export type Feed = readonly [parent: Vertex, partition: number];

/** What a `stored` operator reads: the dataset, the vertex that is folded and written to it, and each partition's part. */
export interface StoredSource {
  readonly dataset: Dataset;
  readonly writer: Vertex;
  readonly combiner?: Combiner;
  readonly reading: (partition: number) => BucketRead;
}

export interface VertexInit {
  readonly operator: Operator;
  readonly parents?: readonly Vertex[];
  /** By default, the first parent's. */
  readonly partitions?: number;
  readonly placement?: Placement;
  /** Its records are sure to be pairs. */
  readonly pairs?: boolean;
  /** Stored before anything reads it. */
  readonly isBarrier?: boolean;
  /** By default, the same partition of each parent. */
  readonly feeds?: (partition: number) => readonly Feed[];
  /** What the operator needs to know of each partition. */
  readonly data?: Deferred<(partition: number) => unknown>;
  /** A later job may replace its dataset by one with more fields, so take `dataset` and `reading` together. */
  readonly source?: StoredSource;
}

/** One operator of the physical plan, over all partitions. */
export class Vertex {
  readonly operator: Operator;
  readonly parents: readonly Vertex[];
  readonly partitions: number;
  readonly placement: Placement | undefined;
  readonly pairs: boolean;
  readonly feeds: (partition: number) => readonly Feed[];
  readonly data: VertexInit['data'];
  readonly source: VertexInit['source'];
  /** Stored whether or not the program asks for it. */
  readonly isBarrier: boolean;
  /** The RDD whose records these are, if there is one. */
  node: PlanNode | undefined;
  /** Of files: some of their first records, the same for every job. */
  firstRecords: (() => Promise<readonly unknown[]>) | undefined;
  /** While set, stages read this instead of computing the vertex. */
  cache: Dataset | undefined;
  /** The program asked for its `cache`. */
  isCachedByProgram = false;
  /** Why an attempt to store it failed, which the program had not asked for. */
  refusal: string | undefined;
  readonly #depth: number;

  constructor({
    operator,
    parents = [],
    partitions,
    placement,
    pairs = false,
    isBarrier = false,
    feeds,
    data,
    source,
  }: VertexInit) {
    this.operator = operator;
    this.parents = parents;
    this.partitions = partitions ?? parents[0].partitions;
    this.placement = placement;
    this.pairs = pairs;
    this.feeds = feeds ?? ((partition) => parents.map((parent) => [parent, partition]));
    this.data = data;
    this.source = source;
    const fuses = operator.kind === 'steps' && parents[0].operator.kind === 'steps';
    const own = fuses ? 1 / LONGEST_FUSION : operator.kind === 'concat' ? 0 : 1;
    const depth = own + parents.reduce((deepest, parent) => Math.max(deepest, parent.#depth), 0);
    this.isBarrier = isBarrier || depth > DEEPEST_NESTING;
    this.#depth = this.isBarrier ? 0 : depth;
  }
}

/** All that `roots` are computed from, each after everything that it feeds. */
export function consumersFirst<T>(roots: readonly T[], inputsOf: (consumer: T) => readonly T[]): T[] {
  const inputs = new Map<T, readonly T[]>();
  const waiting = new Map(roots.map((root) => [root, 0]));
  // Both collections grow while they are walked.
  for (const consumer of waiting.keys()) {
    inputs.set(consumer, inputsOf(consumer));
    for (const input of inputs.get(consumer)!) waiting.set(input, (waiting.get(input) ?? 0) + 1);
  }
  const ordered = [...new Set(roots)].filter((root) => waiting.get(root) === 0);
  for (const consumer of ordered) {
    for (const input of inputs.get(consumer)!)
      if (waiting.set(input, waiting.get(input)! - 1).get(input) === 0) ordered.push(input);
  }
  return ordered;
}

/** The vertices from `root` back to sources and shuffles, consumers first, as if nothing were cached. */
export function stageOf(root: Vertex): Vertex[] {
  return consumersFirst([root], ({ parents }) => parents);
}

/** `node`, and all that it is made from. */
export function lineageOf(node: PlanNode): Set<PlanNode> {
  // The set grows while it is walked.
  const lineage = new Set([node]);
  for (const { parents } of lineage) for (const parent of parents) lineage.add(parent);
  return lineage;
}
