// Numbers everything that a value reaches. Breadth first and without recursion, so depth costs no stack.
import { TsrddError, type Origin } from '@tsrdd/api';
import { isLink, type GraphNode, type Link, type Slot } from '../graph.js';
import { stepsOf, type Edge, type Path, type Visit } from './path.js';

/** Roughly what a node, and a number or link, take on the wire. */
const NODE_SIZE = 24;
const SLOT_SIZE = 8;

export class GraphBuilder {
  readonly origin: Origin;
  readonly nodes: GraphNode[] = [];
  /** Every object, function and symbol that has a node. */
  readonly links = new Map<unknown, Link>();
  size = 0;
  readonly #limit: number;
  #queue: Visit[] = [];

  constructor(origin: Origin, limit: number) {
    this.origin = origin;
    this.#limit = limit;
  }

  /** The slot for `value`. An object that is new to the walk is queued. */
  slot(value: unknown, from: Visit | undefined, edge: Edge, key?: unknown): Slot {
    const type = typeof value;
    if (value === null || (type !== 'object' && type !== 'function' && type !== 'symbol')) {
      this.size += type === 'string' ? (value as string).length + 2 : SLOT_SIZE;
      if (this.size > this.#limit) this.grow(0, { from, edge, key });
      return value as Slot;
    }
    let link = this.links.get(value);
    if (!link) {
      link = this.reserve(value);
      const visit = { value, index: link[0], from, edge, key };
      this.#queue.push(visit);
      this.grow(NODE_SIZE, visit);
    }
    return link;
  }

  /** A place in the table for `value`, which the caller fills. */
  reserve(value: unknown): Link {
    const link = this.add(undefined as never);
    this.links.set(value, link);
    return link;
  }

  /** A node that stands for no value of the program. */
  add(node: GraphNode): Link {
    return [this.nodes.push(node) - 1];
  }

  /** Counts `bytes` against the limit. Call it before copying anything large. */
  grow(bytes: number, path: Path): void {
    this.size += bytes;
    if (this.size <= this.#limit) return;
    let variable: Path | undefined = path;
    while (variable && variable.edge !== 'variable') variable = variable.from;
    const culprit = variable ? `, counting \`${stepsOf(variable).join(' → ')}\`` : '';
    const { operation, callSite } = this.origin;
    throw new TsrddError(
      'LIMIT_EXCEEDED',
      `${operation} at ${callSite} captures more than maxClosureSize (${this.#limit} bytes)${culprit}. ` +
        'Every task would get a copy. Share large values with sc.broadcast(value), or raise maxClosureSize.',
      this.origin,
    );
  }

  /** Undefined unless the slot links to a node that has been described. */
  nodeAt(slot: Slot): GraphNode | undefined {
    return isLink(slot) ? this.nodes[slot[0]] : undefined;
  }

  requeue(visit: Visit): void {
    this.#queue.push(visit);
  }

  /** Turns queued values into nodes until none is left. A value for which `describe` has no node yet is left out. */
  drain(describe: (visit: Visit) => GraphNode | undefined): void {
    while (this.#queue.length > 0) {
      const level = this.#queue;
      this.#queue = [];
      for (const visit of level) this.nodes[visit.index] ??= describe(visit)!;
    }
  }
}
