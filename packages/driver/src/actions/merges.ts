// Actions that merge the results of partitions on the driver, in partition order.
import { KeyMap, type Action, type Combiner, type Shipped } from '@tsrdd/api/internal';
import { promised, type Copies, type PartitionSummary } from '@tsrdd/stage';
import { runsOf, summaryOf } from '../plan/common-vertices.js';
import { copiesFor } from '../plan/fold-copies.js';
import { cacheFor } from '../plan/stages.js';
import { Vertex } from '../plan/vertex.js';
import type { ActionRun } from './action-run.js';

type Asking<Kind> = Extract<Action, { kind: Kind }>;
type Merge = (a: unknown, b: unknown) => unknown;

export async function reduce({ fn, depth }: Asking<'reduce'>, run: ActionRun): Promise<unknown[]> {
  const results = await inTree(
    { kind: 'reduce', fn },
    await copiesFor(run.engine, { kind: 'reduce', fn }),
    fn,
    depth,
    run,
  );
  return results.length === 0 ? [] : [mergeAll(results, fn, run)];
}

export async function aggregate(
  { zero, seqOp, combOp, depth }: Asking<'aggregate'>,
  run: ActionRun,
): Promise<unknown> {
  const copies = await copiesFor(run.engine, { kind: 'aggregate', zero, seqOp, combOp });
  const results = await inTree({ kind: 'aggregate', zero, seqOp }, copies, combOp, depth, run);
  return mergeAll([run.engine.decode(zero), ...results], combOp, run);
}

function mergeAll(results: readonly unknown[], fn: Shipped, run: ActionRun): unknown {
  const merge = checked(run.engine.captures.original<Merge>(fn));
  return run.finish(() => results.reduce((a, b) => merge(a, b)));
}

function checked(merge: Merge): Merge {
  return (a, b) => {
    const merged = merge(a, b);
    if (merged instanceof Promise) throw promised(merged);
    return merged;
  };
}

/** Summarises each partition, and has workers merge neighbouring results while there are many. */
function inTree(
  summary: PartitionSummary,
  copies: Copies | undefined,
  fn: Shipped,
  depth: number,
  run: ActionRun,
): Promise<unknown[]> {
  let level = summaryOf(run.vertex, summary, run.site(), () => copies);
  let scale = 2;
  while (scale ** depth < level.partitions) scale++;
  for (let phase = 1; level.partitions > scale + Math.ceil(level.partitions / scale); phase++) {
    const { partitions } = level;
    const site = run.site(phase);
    level.cache = cacheFor(run.engine, level);
    const runs = runsOf(level, Math.ceil(partitions / scale), (i) => Math.min(partitions, i * scale), site);
    level = summaryOf(runs, { kind: 'reduce', fn }, site);
  }
  return run.fetch(level);
}

export async function collectAsMap(run: ActionRun): Promise<Map<unknown, unknown>> {
  const pairs = await run.fetch<[unknown, unknown]>(run.vertex, { pairs: true });
  return new KeyMap(run.heap.intoMap(pairs), run.engine.shipper.types);
}

/** Each partition's pairs, folded by key. */
export function combinedIn(run: ActionRun, combiner: Combiner, copies?: Copies): Vertex {
  return new Vertex({
    operator: { kind: 'combine', combiner, merges: false, copies, site: run.site() },
    parents: [run.vertex],
  });
}

export function mergeByKey<V>(
  pairs: Iterable<readonly [unknown, V]>,
  merge: (a: V, b: V) => V,
): Map<unknown, V> {
  const merged = new KeyMap<unknown, V>();
  for (const [key, value] of pairs) merged.set(key, merged.has(key) ? merge(merged.get(key)!, value) : value);
  return merged;
}

export async function combineLocally(combiner: Combiner, run: ActionRun): Promise<Map<unknown, unknown>> {
  const pairs = await run.fetch<[unknown, unknown]>(
    combinedIn(run, combiner, await copiesFor(run.engine, combiner)),
  );
  const merge: Merge =
    combiner.kind === 'reduce'
      ? checked(run.engine.captures.original(combiner.fn))
      : (a, b) => (a as number) + (b as number);
  return run.finish(() => mergeByKey(run.heap.intoMap(pairs), merge));
}
