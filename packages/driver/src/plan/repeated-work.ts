// Stores what a job would compute many times. Otherwise a loop in which each step reads the last one twice would double
// its work at every step.
import { ticketsIn } from '@tsrdd/stage';
import { analyse } from '../engine/analysis.js';
import type { Engine } from '../engine/engine.js';
import type { Job } from '../scheduler/job.js';
import { isAsync, storeIfAsync } from './async-once.js';
import { storeUnasked } from './unasked-caches.js';
import type { Vertex } from './vertex.js';

/** A few forks, however wide, are simply computed again. */
const MOST_NESTED_FORKS = 2;
const MOST_COMPUTATIONS = 7;
/** Storing makes two objects of one that stands twice, which shows if a later step changes it. */
const MOST_IF_CHANGED = 127;
/** For records that cannot be stored. Past this, their error is better than a plan that fills the driver's heap. */
const MOST_IF_REFUSED = 2 ** 14;

/** How a job comes to need a vertex. */
interface Demand {
  readonly readers: Vertex[];
  /** The readers that have not added their demand yet. */
  waiting: number;
  computations: number;
  /** The most vertices with several readers on one way to it, since the last stored one. */
  forks: number;
}

/** Gives vertices caches, so that a job over `root` takes time in proportion to its lineage. */
export async function storeRepeatedWork(engine: Engine, job: Job, root: Vertex): Promise<void> {
  const demands = new Map<Vertex, Demand>([[root, { readers: [], waiting: 0, computations: 1, forks: 0 }]]);
  // Noted at once, since other jobs may store or lose outputs meanwhile.
  const inputs = new Map<Vertex, readonly Vertex[]>();
  // The map and the list grow while they are walked.
  for (const vertex of demands.keys()) {
    inputs.set(vertex, inputsToCompute(vertex));
    for (const input of inputs.get(vertex)!) {
      const demand = demands.get(input) ?? { readers: [], waiting: 0, computations: 0, forks: 0 };
      demand.waiting = demand.readers.push(vertex);
      demands.set(input, demand);
    }
  }
  const hasCalls = [...demands.keys()].some((vertex) => isAsync(vertex, engine));
  const ready = [root];
  for (const vertex of ready) {
    const { readers, computations, forks: forksAbove } = demands.get(vertex)!;
    const forks = forksAbove + Number(readers.length > 1);
    const most = vertex.refusal === undefined ? MOST_COMPUTATIONS : MOST_IF_REFUSED;
    const isRepeated =
      !isStored(vertex) && readers.length > 1 && forks > MOST_NESTED_FORKS && computations > most;
    if (isRepeated && (computations > MOST_IF_CHANGED || !(await isChangedLater(engine, vertex, demands))))
      storeUnasked(engine, vertex);
    if (hasCalls && (readers.length > 1 || readers.some((reader) => rereads(reader, vertex))))
      storeIfAsync(engine, job, vertex);
    const runsOnce = isStored(vertex);
    for (const input of inputs.get(vertex)!) {
      const demand = demands.get(input)!;
      demand.computations += runsOnce ? 1 : computations;
      demand.forks = Math.max(demand.forks, runsOnce ? 0 : forks);
      if (--demand.waiting === 0) ready.push(input);
    }
  }
}

/** `cartesian` computes each partition of one side for every partition of the other. */
function rereads({ operator, partitions }: Vertex, input: Vertex): boolean {
  return operator.kind === 'cartesian' && partitions > input.partitions;
}

function isStored({ cache, isBarrier, parents }: Vertex): boolean {
  return cache !== undefined || isBarrier || parents.length === 0;
}

/** Whether a function may change the records of `vertex` before they are next stored. A fold changes only copies. */
async function isChangedLater(
  engine: Engine,
  vertex: Vertex,
  demands: ReadonlyMap<Vertex, Demand>,
): Promise<boolean> {
  const later = new Set(demands.get(vertex)!.readers);
  // The set grows while it is walked.
  for (const reader of later) {
    for (const ticket of reader.operator.kind === 'combine' ? [] : ticketsIn(reader.operator))
      if ((await analyse(engine.captures, ticket)).changesArguments) return true;
    if (!isStored(reader)) for (const next of demands.get(reader)!.readers) later.add(next);
  }
  return false;
}

function inputsToCompute({ cache, source, parents }: Vertex): readonly Vertex[] {
  if (cache?.isComplete || source?.dataset.isComplete) return [];
  return source === undefined ? parents : [source.writer];
}
