import { TsrddError } from '@tsrdd/api';
import { formatOrigin, type Source } from '@tsrdd/api/internal';
import { noteHeaders } from './column-order.js';
import { lowerHeld } from './lower-held.js';
import { placementOf } from './placement.js';
import type { Lowering } from './planner.js';
import { noteFields } from './table-fields.js';
import { siteOf, Vertex } from './vertex.js';

type Files = Extract<Source, { kind: 'files' }>;

async function readByWorkers(
  { source, partitioner }: Files,
  { engine, job, node }: Lowering,
): Promise<Vertex> {
  const { fieldListsOf, firstRecordsIn, headersIn, planRead, readFormatOf } = await import('@tsrdd/io');
  const live = engine.captures.withOriginals(source);
  const splits = await planRead(live, {
    settings: engine.settings,
    checkCancelled: () => job.throwIfAborted(),
    warn: (message) => engine.monitor.warnOnce(message),
  });
  noteHeaders(node, headersIn.bind(undefined, live, splits, engine.settings));
  noteFields(node, fieldListsOf(live, splits, engine.settings));
  const ranges = splits.flatMap((split) => split.ranges);
  const columns = ranges.every((each) => each.columns) ? (ranges.at(0)?.columns ?? []) : undefined;
  const vertex = new Vertex({
    operator: {
      kind: 'files',
      source,
      storesColumns: readFormatOf(source).storesColumns,
      givesPlainData: readFormatOf(source).givesPlainData,
      columns,
      site: siteOf(node),
    },
    partitions: splits.length,
    placement: placementOf(partitioner, engine.captures),
    data: () => (partition) => splits[partition],
  });
  let firstRecords: Promise<unknown[]> | undefined;
  vertex.firstRecords = () => (firstRecords ??= firstRecordsIn(live, splits, engine.settings));
  return vertex;
}

async function namesStandardInput({ source }: Files): Promise<boolean> {
  if (!source.paths.includes('-')) return false;
  const { readFormatOf } = await import('@tsrdd/io');
  return readFormatOf(source).readsStandardInput === true && !(await import('node:fs')).existsSync('-');
}

/** Jobs that start together share one reading, so that skipped rows are counted once. */
const piped = new WeakMap<Files, Promise<Vertex>>();

async function readByDriver(op: Files, { engine, node }: Lowering): Promise<Vertex> {
  const { fieldListsOf, headersIn } = await import('@tsrdd/io');
  const { readPiped } = await import('./standard-input.js');
  const { source, splits, records, edges } = await readPiped(
    engine,
    engine.captures.withOriginals(op.source),
    siteOf(node),
  );
  noteHeaders(node, headersIn.bind(undefined, source, splits, engine.settings));
  noteFields(node, fieldListsOf(source, splits, engine.settings));
  return lowerHeld(records, edges, node, engine);
}

export async function lowerFiles(op: Files, lowering: Lowering): Promise<Vertex> {
  try {
    if (!(await namesStandardInput(op))) return await readByWorkers(op, lowering);
    if (!piped.has(op)) piped.set(op, readByDriver(op, lowering));
    return await piped.get(op)!;
  } catch (error) {
    if (!(error instanceof TsrddError)) throw error;
    const { origin } = lowering.node;
    const details = { ...origin, ...('cause' in error && { cause: error.cause }) };
    throw new TsrddError(error.code, `${formatOrigin(origin)}: ${error.message}`, details);
  }
}
