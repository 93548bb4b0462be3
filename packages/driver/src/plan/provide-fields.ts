// Sees to it that the shuffles behind a stage hold the fields that it needs. Every stage that does not write a shuffle
// comes here before it is laid out. Those that do are provided for by the stages that read them.
import type { Settings } from '@tsrdd/api';
import type { Needs } from '@tsrdd/compiler';
import type { Engine } from '../engine/engine.js';
import type { Job } from '../scheduler/job.js';
import { sourceSize } from './input-size.js';
import { shuffleOf, type Shuffle } from './shuffle.js';
import { inTurn } from './turns.js';
import { consumersFirst, type StoredSource, type Vertex } from './vertex.js';

/** Rows from smaller files cross whole sooner than the job could be studied. */
const FEWEST_NARROWED_BYTES = 1 << 21;
/** Below these limits, a field that is left out might have been refused. */
const SMALLEST_LIMITS = { maxDepth: 256, maxRecordSize: 2 ** 24 };

/** Collects garbage, and gives the vertices that a later job, or another that is running, may ask anything of. */
export type Reachable = () => Promise<Vertex[]>;

/** The least input for which a shuffle is narrowed. With `resume` it ignores `optimize`, so that what is kept serves either way. */
export function fewestNarrowedBytes({ optimize, debug, resume }: Settings): number {
  if (resume === undefined && (optimize === false || debug)) return Infinity;
  return resume === undefined && optimize ? 0 : FEWEST_NARROWED_BYTES;
}

/** What feeds `vertex`, unless that is known to have all that it will ever need. */
export function unsettledInputs(vertex: Vertex): readonly Vertex[] {
  const shuffle = shuffleOf(vertex);
  if (vertex.cache?.isComplete || shuffle?.isWhole) return [];
  return shuffle === undefined ? vertex.parents : [shuffle.writer];
}

export function holdsRows({ operator }: Vertex): boolean {
  return (
    operator.kind === 'files' && (operator.storesColumns || /^(?:csv|json)$/.test(operator.source.format))
  );
}

function unsettledShuffles(vertices: readonly Vertex[]): Shuffle[] {
  return vertices.flatMap((vertex) => (unsettledInputs(vertex).length > 0 && shuffleOf(vertex)) || []);
}

function mayNarrow({ settings }: Engine, vertices: readonly Vertex[]): boolean {
  return (
    fewestNarrowedBytes(settings) < Infinity &&
    settings.maxDepth >= SMALLEST_LIMITS.maxDepth &&
    settings.maxRecordSize >= SMALLEST_LIMITS.maxRecordSize &&
    vertices.some(holdsRows) &&
    unsettledShuffles(vertices).some(({ holdsValues }) => holdsValues)
  );
}

async function isLarge({ settings }: Engine, job: Job, vertices: readonly Vertex[]): Promise<boolean> {
  let bytes = 0;
  for (const files of vertices.filter(holdsRows)) bytes += await sourceSize(files, job);
  return bytes >= fewestNarrowedBytes(settings);
}

/**
 * Provides for whole records of `root`. Only an action passes `reachable`, and only then may a shuffle be narrowed:
 * a probe or a cache does not know what the rest of its job needs.
 */
export async function provideFields(
  engine: Engine,
  job: Job,
  root: Vertex,
  reachable?: Reachable,
): Promise<void> {
  if (unsettledShuffles(consumersFirst([root], unsettledInputs)).length === 0) return;
  const decide = async (): Promise<void> => {
    job.throwIfAborted();
    const vertices = consumersFirst([root], unsettledInputs);
    const shuffles = unsettledShuffles(vertices);
    const narrows = reachable && mayNarrow(engine, vertices) && (await isLarge(engine, job, vertices));
    if (narrows || shuffles.some(({ narrowing }) => narrowing !== undefined))
      await (
        await import('./narrow-shuffles.js')
      ).narrowShuffles(engine, job, root, narrows ? reachable : undefined);
    else for (const shuffle of shuffles) shuffle.widen();
  };
  await job.unlessAborted(inTurn(engine, decide));
}

/** What each narrow shuffle would hold for whole records of `root`, if all files were large. It changes nothing. */
export async function previewFields(
  engine: Engine,
  job: Job,
  root: Vertex,
): Promise<ReadonlyMap<StoredSource, Needs>> {
  if (!mayNarrow(engine, consumersFirst([root], unsettledInputs))) return new Map();
  return (await import('./narrow-shuffles.js')).previewNarrowing(engine, job, root);
}
