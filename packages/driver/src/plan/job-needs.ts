// Walks a job backward, across its shuffles, to find what is needed of each vertex.
import type { Shipped } from '@tsrdd/api/internal';
import { Needs, type FunctionSummary } from '@tsrdd/compiler';
import { ticketsIn } from '@tsrdd/stage';
import { analyse } from '../engine/analysis.js';
import type { Engine } from '../engine/engine.js';
import { asPlaced, keepCaptures, NeedsFinder, wholeFor } from './needs.js';
import { shuffleOf, type Shuffle } from './shuffle.js';
import type { Vertex } from './vertex.js';

/** Needs can double at every step of a loop. */
const MOST_PATHS = 1024;

/** What a shuffle asks of its writer, given what its readers need. Undefined if nothing that it has not asked before. */
export type Crossing = (shuffle: Shuffle, needs: Needs) => Needs | undefined;

/** Holds the tickets of the functions that a vertex calls, or that write the shuffle which it reads. */
function functionsOf(vertex: Vertex): unknown {
  const shuffle = shuffleOf(vertex);
  return shuffle ? [shuffle.combiner, shuffle.placedBy] : vertex.operator;
}

export function isCached({ cache, isBarrier }: Vertex): boolean {
  return cache !== undefined || isBarrier;
}

export class JobNeeds {
  readonly #summaries: ReadonlyMap<Shipped, FunctionSummary>;
  readonly #finder: NeedsFinder;

  private constructor(summaries: ReadonlyMap<Shipped, FunctionSummary>, keepsCaptures: boolean) {
    this.#summaries = summaries;
    this.#finder = NeedsFinder.over(summaries, keepsCaptures);
  }

  /** With `mayGrow`, functions that are not known yet may come to run beside these. */
  static async of(engine: Engine, vertices: readonly Vertex[], mayGrow = false): Promise<JobNeeds> {
    const summaries = new Map<Shipped, FunctionSummary>();
    for (const ticket of ticketsIn(vertices.map(functionsOf)))
      summaries.set(ticket, await analyse(engine.captures, ticket));
    return new JobNeeds(summaries, !mayGrow && keepCaptures([...summaries.values()]));
  }

  /** Those of the functions whose tickets are in `data`. */
  summariesIn(data: unknown): FunctionSummary[] {
    return [...ticketsIn(data)].map((ticket) => this.#summaries.get(ticket)!);
  }

  /** `vertices` come consumers first. `asked` is what is needed of some of them from elsewhere. */
  walk(
    vertices: readonly Vertex[],
    asked: Iterable<readonly [Vertex, Needs]>,
    crossing: Crossing,
  ): Map<Vertex, Needs> {
    const found = new Map<Vertex, Needs>();
    const ask = (vertex: Vertex, needs: Needs | undefined): void => {
      if (needs !== undefined) found.set(vertex, (found.get(vertex) ?? new Needs()).add(needs));
    };
    for (const [vertex, needs] of asked) ask(vertex, needs);
    for (const vertex of vertices) {
      const needs = found.get(vertex);
      if (needs === undefined) continue;
      const { operator, parents } = vertex;
      if (isCached(vertex) || needs.paths().length > MOST_PATHS) needs.add(wholeFor(operator.site));
      const shuffle = shuffleOf(vertex);
      if (shuffle === undefined)
        for (const [i, parent] of parents.entries()) ask(parent, this.#finder.ofInput(operator, i, needs));
      else if (shuffle.isWhole) continue;
      else if (!shuffle.holdsValues)
        ask(shuffle.writer, this.#finder.ofFold(shuffle.combiner!, operator.site));
      else ask(shuffle.writer, crossing(shuffle, vertex.pairs ? asPlaced(needs) : needs));
    }
    return found;
  }
}
