// Keeps the files of a stage as they are now, so that it can be run again for more fields.
import { KeptFiles, type KeptSplits, type Split } from '@tsrdd/io';
import type { Engine } from '../engine/engine.js';
import type { Job } from '../scheduler/job.js';
import type { Vertex } from './vertex.js';

/** Behind a filter, a larger input may well cost more to copy than its few rows do to cross whole. */
const MOST_FILTERED_BYTES = 512 * 2 ** 20;
const DROPS_RECORDS = /^(?:filter|flatMap|sample|lookup)/;

/** A stage that can be run again unseen. */
export interface Rerun {
  /** Its vertices, consumers first. */
  readonly stage: readonly Vertex[];
  readonly files: ReadonlyMap<Vertex, readonly Split[]>;
  /** Of those files. */
  readonly bytes: number;
}

const keepers = new WeakMap<Engine, KeptFiles>();

function keeperOf(engine: Engine): KeptFiles {
  let keeper = keepers.get(engine);
  if (keeper === undefined) {
    keepers.set(engine, (keeper = new KeptFiles(engine.settings.tempDir)));
    engine.monitor.on('stop', keeper.close);
  }
  return keeper;
}

/** The bytes that it would copy. Infinity if its files cannot be kept. */
export function costOfKeeping(engine: Engine, { stage, files }: Rerun): number {
  // A stage that is run again for more fields would have no fingerprint.
  if (engine.settings.resume !== undefined) return Infinity;
  if (files.size === 0) return 0;
  // Workers elsewhere could not read the copies.
  if (!engine.isLocal) return Infinity;
  const bytes = keeperOf(engine).costOf([...files.values()].flat());
  const filters = stage.some(
    ({ operator }) =>
      operator.kind === 'steps' && operator.steps.some(({ step }) => DROPS_RECORDS.test(step.kind)),
  );
  return filters && bytes > MOST_FILTERED_BYTES ? Infinity : bytes;
}

/** Undefined if they cannot be kept. The copies go once nothing holds the result. */
export async function keepFiles(
  engine: Engine,
  job: Job,
  rerun: Rerun,
): Promise<Map<Vertex, KeptSplits> | undefined> {
  const bytes = costOfKeeping(engine, rerun);
  if (bytes === Infinity) return undefined;
  // So that the sweeper looks for dropped RDDs in time.
  engine.scheduler.bytesStored += bytes;
  const kept = new Map<Vertex, KeptSplits>();
  for (const [vertex, splits] of rerun.files) {
    const copies = await keeperOf(engine).keep(splits, () => job.throwIfAborted());
    if (copies === undefined) return undefined;
    kept.set(vertex, copies);
  }
  return kept;
}
