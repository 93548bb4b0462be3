// Shuffles outlast the action that wrote them, and a database may have changed since. These rules keep an action from
// mixing two states of it. Only a cache that the program asked for, and that is complete, may be older than the rest.
import type { Engine } from '../engine/engine.js';
import type { Dataset } from '../scheduler/dataset.js';
import type { Job } from '../scheduler/job.js';
import type { Snapshots } from '../scheduler/snapshots.js';
import { consumersFirst, type Vertex } from './vertex.js';

const readsDatabases = new WeakSet<Engine>();
/** The program's caches that were complete before an action began. */
const olderCaches = new WeakMap<Snapshots, ReadonlySet<Vertex>>();

/** Until this is called, a context's actions are spared the walks below. */
export function watchSnapshots(engine: Engine): void {
  readsDatabases.add(engine);
}

/** If `root` would come from several snapshots, it loses what was stored, so that all is read in the job's own. */
export function useOneSnapshot(engine: Engine, job: Job, root: Vertex): void {
  if (!readsDatabases.has(engine)) return;
  const { snapshots } = job;
  const lineage = lineageOf(root, isKept);
  if (!olderCaches.has(snapshots)) olderCaches.set(snapshots, new Set(lineage.filter(isKept)));
  const stored = storedFromDatabases(lineage, isKept);
  const versions = new Set(stored.flatMap(({ snapshot }) => snapshot ?? []));
  const isAtHand = (vertex: Vertex): boolean => datasetsOf(vertex).some(isWritten);
  if (lineageOf(root, isAtHand).some((vertex) => isDatabase(vertex) && !isAtHand(vertex)))
    versions.add(snapshots.version);
  if (versions.size > 1) for (const dataset of stored) dataset.loseAll();
}

/** The job's snapshots are gone, and so must be all that it has stored from them. */
export function renewSnapshots(job: Job, root: Vertex): void {
  const isOlder = (vertex: Vertex): boolean => olderCaches.get(job.snapshots)?.has(vertex) === true;
  for (const dataset of storedFromDatabases(lineageOf(root, isOlder), isOlder)) dataset.loseAll();
  job.snapshots.close();
}

function isDatabase({ operator }: Vertex): boolean {
  return operator.kind === 'postgres';
}

function isKept({ isCachedByProgram, cache }: Vertex): boolean {
  return isCachedByProgram && cache !== undefined && isWritten(cache);
}

/** One that another job is writing will be complete soon. */
function isWritten({ isComplete, writing }: Dataset): boolean {
  return isComplete || writing !== undefined;
}

function datasetsOf({ cache, source }: Vertex): Dataset[] {
  return [cache, source?.dataset].filter((dataset) => dataset !== undefined);
}

function inputsOf({ source, parents }: Vertex): readonly Vertex[] {
  return source === undefined ? parents : [source.writer];
}

/** Consumers first. It has the vertices at which it `stops`, and none behind them. */
function lineageOf(root: Vertex, stops: (vertex: Vertex) => boolean): Vertex[] {
  return consumersFirst([root], (vertex) => (stops(vertex) ? [] : inputsOf(vertex)));
}

function storedFromDatabases(lineage: readonly Vertex[], isExempt: (vertex: Vertex) => boolean): Dataset[] {
  const derived = new Set<Vertex>();
  for (const vertex of lineage.toReversed())
    if (!isExempt(vertex) && (isDatabase(vertex) || inputsOf(vertex).some((input) => derived.has(input))))
      derived.add(vertex);
  return [...derived].flatMap(datasetsOf);
}
