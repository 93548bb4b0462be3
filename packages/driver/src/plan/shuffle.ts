import { formatOrigin, type Combiner } from '@tsrdd/api/internal';
import type { Needs } from '@tsrdd/compiler';
import type { KeptSplits } from '@tsrdd/io';
import type { Route, Site } from '@tsrdd/stage';
import type { Engine } from '../engine/engine.js';
import type { Dataset } from '../scheduler/dataset.js';
import type { Job } from '../scheduler/job.js';
import type { BucketRead, StagePlan } from '../scheduler/stage-plan.js';
import { betweenTurns } from './turns.js';
import { stageOf, Vertex, type Deferred, type StoredSource, type VertexInit } from './vertex.js';

/** So often it is written again with just the fields that are missing. After that it is written whole. */
const MOST_NARROW_REWRITES = 3;

/** How a shuffle leaves fields out. */
export interface Narrowing {
  /** All that its records can be relied on for. */
  readonly needs: Needs;
  /** Copies of the files of its stage. Absent if no later job can ask for more. */
  readonly kept?: ReadonlyMap<Vertex, KeptSplits>;
}

export interface ShuffleInit {
  readonly writer: Vertex;
  readonly site: Site;
  readonly buckets: number;
  readonly combiner?: Combiner;
  /** Holds the tickets of the functions that place its records. */
  readonly placedBy?: unknown;
  readonly route: Deferred<Route>;
  /** The stage that takes the records of `writer` to `output`. */
  plan(job: Job, writer: Vertex, output: Dataset, needs: Needs | undefined): Promise<StagePlan>;
}

/**
 * A shuffle, and how much of its records it holds. That only ever grows, so the present dataset serves every job so
 * far, and a stage that was planned with an earlier one can go on reading that.
 */
export class Shuffle implements StoredSource {
  readonly site: Site;
  readonly combiner: Combiner | undefined;
  readonly placedBy: unknown;
  readonly route: Deferred<Route>;
  writer: Vertex;
  dataset: Dataset;
  /** Once set, it stays. Without this or `narrowing`, no job has said what it needs. */
  isWhole = false;
  narrowing: Narrowing | undefined;
  readonly #engine: Engine;
  readonly #init: ShuffleInit;
  /** What the first dataset is written from, once a stage has been planned to write it narrow. */
  #narrowStage: { readonly writer: Vertex; readonly needs: Needs; readonly timeZone?: string } | undefined;
  #rewrites = 0;

  constructor(engine: Engine, init: ShuffleInit) {
    this.#engine = engine;
    this.#init = init;
    this.site = init.site;
    this.combiner = init.combiner;
    this.placedBy = init.placedBy;
    this.route = init.route;
    this.writer = init.writer;
    this.dataset = this.#datasetFor((job, output) => this.#planFirst(job, output));
  }

  get reading(): (bucket: number) => BucketRead {
    const { dataset } = this;
    return (bucket) => ({ dataset, bucket });
  }

  /** It holds the values that its stage gives, or for `topByKey` lists of them, so it can leave out fields of those. */
  get holdsValues(): boolean {
    const kind = this.combiner?.kind;
    return kind === undefined || kind === 'reduce' || kind === 'firstRecord' || kind === 'top';
  }

  /** Nothing has been written, so `narrowing` may still be replaced by a wider one. */
  get isOpen(): boolean {
    return !this.isWhole && this.#narrowStage === undefined;
  }

  /** What it is written from must stay, even once it is complete. */
  get mayWiden(): boolean {
    return this.narrowing?.kept !== undefined;
  }

  /** It can gain fields, and still leave others out. */
  get mayStayNarrow(): boolean {
    return this.mayWiden && this.#rewrites < MOST_NARROW_REWRITES;
  }

  /** From now on its records serve `needs`, or are whole. The shuffles that its stage reads must be given what that takes. */
  widen(needs?: Needs): void {
    const { narrowing } = this;
    this.isWhole = needs === undefined;
    this.narrowing = needs && { ...narrowing, needs };
    if (narrowing === undefined || this.#narrowStage === undefined) return;
    this.#rewrites++;
    const writer = (this.writer = copyOfStage(this.writer, (vertex) => ({
      data: this.#dataOf(vertex, narrowing),
    })));
    if (this.#narrowStage.timeZone !== process.env.TZ)
      this.#engine.monitor.warnOnce(
        `${formatOrigin(writer.operator.site.origin)} runs again for more fields, but TZ has changed since it first ran. ` +
          'Local times may differ from those of the earlier action. Set TZ before the first, or cache the RDD.',
      );
    let pinned: Vertex | undefined;
    this.dataset.discard();
    this.dataset = this.#datasetFor((job, output) =>
      this.#init.plan(job, needs ? (pinned ??= copyOfStage(writer, pinnedSource)) : writer, output, needs),
    );
  }

  async #planFirst(job: Job, output: Dataset): Promise<StagePlan> {
    if (this.isOpen) await job.unlessAborted(betweenTurns(this.#engine, () => this.#close()));
    const { writer, needs } = this.#narrowStage ?? { writer: this.writer, needs: undefined };
    return this.#init.plan(job, writer, output, needs);
  }

  #close(): void {
    if (!this.isOpen) return;
    const { narrowing } = this;
    if (narrowing === undefined) return this.widen();
    const writer = copyOfStage(this.writer, (vertex) => ({
      data: this.#dataOf(vertex, narrowing),
      ...pinnedSource(vertex),
    }));
    this.#narrowStage = { writer, needs: narrowing.needs, timeZone: process.env.TZ };
  }

  /** Files are read from their copies once the first dataset has been given up, even to write that one again. */
  #dataOf(vertex: Vertex, { kept }: Narrowing): Vertex['data'] {
    const splits = kept?.get(vertex);
    if (splits === undefined) return vertex.data;
    return (job) => (this.#rewrites > 0 ? (partition) => splits.at(partition) : vertex.data!(job));
  }

  #datasetFor(plan: (job: Job, output: Dataset) => Promise<StagePlan>): Dataset {
    const dataset: Dataset = this.#engine.scheduler.dataset({
      kind: 'shuffle',
      partitions: this.writer.partitions,
      buckets: this.#init.buckets,
      plan: (job) => plan(job, dataset),
    });
    return dataset;
  }
}

export function shuffleOf({ source }: Vertex): Shuffle | undefined {
  return source instanceof Shuffle ? source : undefined;
}

/** An output that is computed again must have the same bytes, so a narrow stage reads the datasets that it first did. */
function pinnedSource({ source }: Vertex): Partial<VertexInit> {
  return { source: source && { ...source, dataset: source.dataset, reading: source.reading } };
}

/** The stage that ends in `root`, with `changes`, in vertices of its own that no `cache()` reaches. */
function copyOfStage(root: Vertex, changes: (vertex: Vertex) => Partial<VertexInit>): Vertex {
  const copies = new Map<Vertex, Vertex>();
  for (const vertex of stageOf(root).reverse()) {
    const { operator, parents, partitions, placement, pairs, feeds, data, source } = vertex;
    const copy = new Vertex({
      operator,
      parents: parents.map((parent) => copies.get(parent)!),
      partitions,
      placement,
      pairs,
      feeds: (partition) => feeds(partition).map(([parent, own]) => [copies.get(parent)!, own]),
      data,
      source,
      ...changes(vertex),
    });
    copy.node = vertex.node;
    copies.set(vertex, copy);
  }
  return copies.get(root)!;
}
