import type { PlanNode } from '@tsrdd/api/internal';
import type { Engine } from '../engine/engine.js';
import type { Job } from '../scheduler/job.js';
import { checkFields } from './check-fields.js';
import { lowerNarrow } from './lower-narrow.js';
import { lowerShuffle } from './lower-shuffles.js';
import { limitRejects } from './rejecting-steps.js';
import { storeRepeatedWork } from './repeated-work.js';
import { cacheFor } from './stages.js';
import { noteDerived } from './table-fields.js';
import type { Vertex } from './vertex.js';

/** What lowering one node to vertices has at hand. */
export interface Lowering {
  readonly engine: Engine;
  readonly job: Job;
  readonly node: PlanNode;
  readonly parents: readonly Vertex[];
  /** Filled in by an operation that may shuffle: whether it does, for each parent. */
  readonly shuffled: boolean[];
}

export interface Planned {
  readonly vertex: Vertex;
  readonly shuffled: readonly boolean[];
}

/** Turns plan nodes into vertices, once each, so that later jobs find the shuffles of earlier ones. */
export class Planner {
  readonly #engine: Engine;
  readonly #planned = new WeakMap<PlanNode, Planned>();
  readonly #cached = new WeakSet<PlanNode>();

  constructor(engine: Engine) {
    this.#engine = engine;
  }

  /** Undefined until a job has needed the node. */
  planned(node: PlanNode): Planned | undefined {
    return this.#planned.get(node);
  }

  async plan(root: PlanNode, job: Job): Promise<Vertex> {
    const planned = this.#planned;
    for (const stack = [root]; stack.length > 0;) {
      const node = stack.at(-1)!;
      const waiting = node.parents.filter((parent) => !planned.has(parent));
      for (const parent of waiting.reverse()) stack.push(parent);
      if (waiting.length === 0 && !planned.has(stack.pop()!)) await this.#lower(node, job);
    }
    const { vertex } = planned.get(root)!;
    await checkFields(this.#engine, root);
    limitRejects(this.#engine, job, root, this);
    await storeRepeatedWork(this.#engine, job, vertex);
    return vertex;
  }

  async #lower(node: PlanNode, job: Job): Promise<void> {
    const parents = node.parents.map((parent) => this.#planned.get(parent)!.vertex);
    const lowering: Lowering = { engine: this.#engine, job, node, parents, shuffled: [] };
    const vertex = (await lowerNarrow(lowering)) ?? (await lowerShuffle(lowering));
    // Another job may have got there first.
    if (this.#planned.has(node)) return;
    vertex.node = node;
    noteDerived(node);
    this.#planned.set(node, { vertex, shuffled: lowering.shuffled });
    this.setCached(node, this.#cached.has(node));
  }

  nameOf(node: PlanNode): string | undefined {
    return this.#engine.names.get(node);
  }

  isCached(node: PlanNode): boolean {
    return this.#cached.has(node);
  }

  setCached(node: PlanNode, cached: boolean): void {
    if (cached) this.#cached.add(node);
    else this.#cached.delete(node);
    const vertex = this.#planned.get(node)?.vertex;
    if (vertex === undefined) return;
    vertex.isCachedByProgram = cached;
    if (cached) {
      vertex.cache ??= cacheFor(this.#engine, vertex);
    } else {
      vertex.cache?.discard();
      vertex.cache = undefined;
    }
  }
}
