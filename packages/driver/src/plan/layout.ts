import type { ContextEvents } from '@tsrdd/api';
import type { Operator, OperatorTree, Site, StepAt, StoredInput } from '@tsrdd/stage';
import type { Engine } from '../engine/engine.js';
import type { Dataset } from '../scheduler/dataset.js';
import type { Job } from '../scheduler/job.js';
import type { BucketRead } from '../scheduler/stage-plan.js';
import { provideFields } from './provide-fields.js';
import { LONGEST_FUSION, type Feed, type Vertex } from './vertex.js';

/** Every stage has this operator first, for the partitions that join several others. */
const CONCAT = 0;

/** How one stage computes a vertex. */
interface VertexPlan {
  readonly operator: number;
  readonly feeds: (partition: number) => readonly Feed[];
  readonly data?: (partition: number) => unknown;
  readonly reading?: (partition: number) => BucketRead;
}

/** Pairs that are in place are stored by key, which saves the next by-key operator from encoding them. */
export function storesByKey(vertex: Vertex): boolean {
  return vertex.pairs && vertex.placement !== undefined;
}

/** The operators of one stage. */
export class StageLayout {
  readonly operators: Operator[];
  readonly reads = new Set<Dataset>();
  readonly #engine: Engine;
  readonly #uncached: Vertex | undefined;
  readonly #cacheFor: (barrier: Vertex) => Dataset;
  readonly #slots = new Map<Vertex, VertexPlan>();
  readonly #computed: Vertex[] = [];
  /** What feeds each slot that is computed. */
  readonly #inputs = new Map<Vertex, readonly Vertex[]>();

  constructor(
    engine: Engine,
    site: Site,
    uncached: Vertex | undefined,
    cacheFor: (barrier: Vertex) => Dataset,
  ) {
    this.#cacheFor = cacheFor;
    this.#engine = engine;
    this.#uncached = uncached;
    this.operators = [{ kind: 'concat', site }];
  }

  /** Without a job, it finds out nothing of the partitions. */
  async add(root: Vertex, job: Job | undefined): Promise<void> {
    // The program may have asked for this cache after its job began.
    if (job !== undefined && this.#uncached !== undefined) await provideFields(this.#engine, job, root);
    for (const stack = [root]; stack.length > 0;) {
      const vertex = stack.pop()!;
      if (this.#slots.has(vertex)) continue;
      const cache = this.#cacheOf(vertex);
      if (cache !== undefined) {
        this.reads.add(cache);
        this.#slots.set(vertex, {
          operator: this.#number({ kind: 'stored', keyed: storesByKey(vertex), site: vertex.operator.site }),
          feeds: () => [],
          reading: (partition) => ({ dataset: cache, bucket: 0, partition }),
        });
        continue;
      }
      const found = new Map<Vertex, VertexPlan['data']>();
      for (const member of this.#fusedWith(vertex))
        found.set(member, job && member.data && (await member.data(job)));
      // Finding that out may have stored one of them.
      const run = this.#fusedWith(vertex).filter((member) => found.has(member));
      const data = run.map((member) => found.get(member));
      if (vertex.source !== undefined) this.reads.add(vertex.source.dataset);
      this.#slots.set(vertex, this.#slotOf(run, data));
      this.#computed.push(...run);
      this.#inputs.set(vertex, run[0].parents);
      for (const parent of run[0].parents) stack.push(parent);
    }
  }

  /** Each vertex that has an operator, that operator's number, and what feeds it unless it is cached. */
  entries(): { vertex: Vertex; operator: number; inputs: readonly Vertex[] | undefined }[] {
    return [...this.#slots].map(([vertex, { operator }]) => ({
      vertex,
      operator,
      inputs: this.#inputs.get(vertex),
    }));
  }

  /** The vertices that it reads from a shuffle or a cache. */
  stored(): Vertex[] {
    return [...this.#slots].filter(([, { reading }]) => reading !== undefined).map(([vertex]) => vertex);
  }

  #cacheOf(vertex: Vertex): Dataset | undefined {
    if (vertex === this.#uncached) return undefined;
    return vertex.isBarrier ? (vertex.cache ??= this.#cacheFor(vertex)) : vertex.cache;
  }

  /** `last` and the steps before it that share its loop, in order. */
  #fusedWith(last: Vertex): Vertex[] {
    const run = [last];
    while (last.operator.kind === 'steps' && run.length < LONGEST_FUSION) {
      const [parent] = run[0].parents;
      if (parent.operator.kind !== 'steps' || this.#cacheOf(parent) !== undefined) break;
      run.unshift(parent);
    }
    return run;
  }

  #slotOf(run: readonly Vertex[], data: readonly VertexPlan['data'][]): VertexPlan {
    const [{ operator, feeds, source }] = run;
    if (operator.kind === 'concat') return { operator: CONCAT, feeds };
    if (operator.kind !== 'steps') {
      return { operator: this.#number(operator), feeds, data: data[0], reading: source?.reading };
    }
    const steps = run.flatMap((member) => (member.operator as { steps: readonly StepAt[] }).steps);
    return {
      operator: this.#number({ ...operator, steps }),
      feeds,
      data: data.some(Boolean) ? (partition) => data.map((of) => of?.(partition)) : undefined,
    };
  }

  #number(operator: Operator): number {
    return this.operators.push(operator) - 1;
  }

  /** Nested unions flatten, so only `DEEPEST_NESTING` levels recur. */
  partOf(feed: Feed, inputOf: (reading: BucketRead) => StoredInput): OperatorTree {
    const pieces: OperatorTree[] = [];
    for (const stack = [feed]; stack.length > 0;) {
      const [vertex, partition] = stack.pop()!;
      const { operator, feeds, data, reading } = this.#slots.get(vertex)!;
      if (operator === CONCAT) {
        for (const piece of feeds(partition).toReversed()) stack.push(piece);
      } else {
        const own = reading === undefined ? data?.(partition) : inputOf(reading(partition));
        pieces.push([
          operator,
          partition,
          own,
          feeds(partition).map((parent) => this.partOf(parent, inputOf)),
        ]);
      }
    }
    return pieces.length === 1 ? pieces[0] : [CONCAT, feed[1], undefined, pieces];
  }

  /** The name of the latest RDD that has one, among those that the stage computes. */
  lastName(): string | undefined {
    const { names } = this.#engine;
    const named = this.#computed.flatMap(({ node }) => (node && names.has(node) ? node : []));
    const last = named.sort((a, b) => a.id - b.id).at(-1);
    return last && names.get(last);
  }

  steps(): ContextEvents['stageStart']['steps'] {
    const nodes = new Set(this.#computed.flatMap(({ node }) => node ?? []));
    return [...nodes]
      .sort((a, b) => a.id - b.id)
      .map(({ id, origin, op }) => ({ ...origin, rdd: id, capturedBytes: this.#engine.captures.sizeOf(op) }));
  }
}
