import type { Origin } from '@tsrdd/api';
import { withTypes, type PlanNode } from '@tsrdd/api/internal';
import { resultTooLarge, type Site, type PartitionSummary } from '@tsrdd/stage';
import type { Engine } from '../engine/engine.js';
import { callUser } from '../engine/user-errors.js';
import { summaryOf } from '../plan/common-vertices.js';
import { useOneSnapshot } from '../plan/one-snapshot.js';
import { provideFields, type Reachable } from '../plan/provide-fields.js';
import { planStage } from '../plan/stages.js';
import { siteOf, type Vertex } from '../plan/vertex.js';
import { Deliveries } from '../scheduler/output-version.js';
import type { Job } from '../scheduler/job.js';
import { allPartitions } from '../scheduler/scheduler.js';
import { ResultHeap } from './result-heap.js';

export interface FetchOptions {
  /** By default, all. */
  readonly partitions?: readonly number[];
  /** The most records to take from each. */
  readonly limit?: number;
  /** Anything but a pair is an error. */
  readonly pairs?: boolean;
}

/** One action under way: its RDD, and the means to bring records from it to the driver. */
export class ActionRun {
  readonly engine: Engine;
  readonly job: Job;
  readonly node: PlanNode;
  readonly vertex: Vertex;
  readonly origin: Origin;
  readonly heap: ResultHeap;
  readonly #id: number;
  readonly #reachable: Reachable;
  #resultBytes = 0;

  constructor(
    engine: Engine,
    job: Job,
    node: PlanNode,
    vertex: Vertex,
    call: Pick<PlanNode, 'id' | 'origin'>,
    reachable: Reachable,
  ) {
    this.engine = engine;
    this.job = job;
    this.node = node;
    this.vertex = vertex;
    this.origin = call.origin;
    this.heap = new ResultHeap(engine.scheduler.classes);
    this.#id = call.id;
    this.#reachable = reachable;
  }

  /** Each pass that calls the user's functions needs a `phase` of its own, for its accumulators. */
  site(phase = 0): Site {
    return siteOf({ id: this.#id, origin: this.origin }, phase);
  }

  /**
   * Call it before planning a stage that ends in `vertex`. An action whose later pass needs more fields than its first
   * must call it for that one first.
   */
  provideFor(vertex: Vertex): Promise<void> {
    useOneSnapshot(this.engine, this.job, this.vertex);
    return provideFields(this.engine, this.job, vertex, this.#reachable);
  }

  /** Forgets the results so far. */
  startAgain(): void {
    this.#resultBytes = 0;
    this.job.deliveries = new Deliveries();
    this.job.metChange = true;
  }

  /** Hands over the blocks of each partition as it arrives. Together they stay within `maxResultSize`. */
  async stream(
    vertex: Vertex,
    { partitions = allPartitions(vertex), limit, pairs }: FetchOptions,
    onResult: (partition: number, blocks: readonly Uint8Array[]) => void,
  ): Promise<void> {
    const { engine, job, origin } = this;
    const maxBytes = engine.settings.maxResultSize;
    await this.provideFor(vertex);
    const plan = await planStage(engine, job, vertex, {
      kind: 'result',
      maxBytes,
      limit,
      pairs,
      site: { origin },
    });
    await engine.scheduler.run(job, plan, partitions, (partition, blocks) => {
      for (const block of blocks) this.#resultBytes += block.length;
      if (this.#resultBytes > maxBytes) throw resultTooLarge(maxBytes);
      onResult(partition, blocks);
    });
  }

  /** The records of the partitions, in order. They are decoded last, so a result that is too large costs little. */
  async fetch<T>(vertex: Vertex, options: FetchOptions = {}): Promise<T[]> {
    const partitions = options.partitions ?? allPartitions(vertex);
    const results = new Map<number, readonly Uint8Array[]>();
    await this.stream(vertex, { ...options, partitions }, (partition, blocks) =>
      results.set(partition, blocks),
    );
    return this.heap.decode(partitions.flatMap((partition) => results.get(partition)!));
  }

  /** The summaries of the RDD's partitions, in order. */
  summarise<T>(summary: PartitionSummary, options?: FetchOptions): Promise<T[]> {
    return this.fetch(summaryOf(this.vertex, summary, this.site()), options);
  }

  /** Runs the driver's share of the work, which calls the user's functions. */
  finish<T>(work: () => T): T {
    return callUser(this.origin, () => withTypes(this.engine.shipper.types, work));
  }
}

/** Starts a job over one RDD, and settles as its work does. */
export type Launch = <T>(work: (run: ActionRun) => Promise<T>, signal?: AbortSignal) => Promise<T>;
