// Decides whether a stage is worth compiling, and loads the compiler only if it is.
import type { CompiledSource } from '@tsrdd/api';
import type { Split } from '@tsrdd/io/worker';
import type { Reads, ValueType } from '@tsrdd/records';
import type { Destination } from '@tsrdd/stage';
import type { Engine } from '../engine/engine.js';
import type { Dataset } from '../scheduler/dataset.js';
import type { Job } from '../scheduler/job.js';
import { allPartitions } from '../scheduler/scheduler.js';
import { commonHeader, missingColumns } from './column-order.js';
import type { CompiledStage, End } from './compile-stage.js';
import { inputSize } from './input-size.js';
import type { StageLayout } from './layout.js';
import { shuffleOf } from './shuffle.js';
import type { StageNode } from './stage-node.js';
import type { Vertex } from './vertex.js';

/** Unless `optimize` is set, a stage that reads fewer bytes of text is over before compiling it would pay. */
const FEWEST_COMPILED_BYTES = 1 << 20;
/** The same for any other input: for compiling its steps and folds, and proving that it adds no hidden fields. */
const FEWEST_STUDIED_BYTES = 1 << 21;
/** The same once a job has had such a stage, since much of the cost is in loading the compiler. */
const FEWEST_LATER_BYTES = 1 << 18;

const largeJobs = new WeakSet<Job>();

/** How a dataset is written. The first stage to write it decides, for all that do again. */
interface Writing {
  /** The types in which a shuffle's partial states cross. */
  readonly stateTypes: readonly ValueType[] | undefined;
  readonly picksBy: Reads | undefined;
  readonly isRepeatable: boolean;
}

const writings = new WeakMap<Dataset, Writing>();

export interface OptimisedStage {
  readonly end: Destination;
  /** What was done with each file source, if it has any. */
  readonly sources: CompiledSource[] | undefined;
  readonly isLarge: boolean;
}

/**
 * Puts compiled operators into `layout`, in place of those that it can. Call it once the stage's inputs are there.
 * With `resume`, the records first go where they are `keptAs`.
 */
export async function optimiseStage(
  engine: Engine,
  job: Job,
  layout: StageLayout,
  root: Vertex,
  destination: Destination,
  {
    output,
    keptAs,
    needs,
    isFiltered,
  }: { output?: Dataset; keptAs?: End } & Pick<End, 'needs' | 'isFiltered'>,
): Promise<OptimisedStage> {
  const fewest = largeJobs.has(job) ? FEWEST_LATER_BYTES : FEWEST_STUDIED_BYTES;
  const isLarge = engine.settings.optimize || (await inputSize(root, job)) >= fewest;
  if (isLarge) largeJobs.add(job);
  markNarrowInputs(layout);
  const compiled = await compile(
    engine,
    layout,
    root,
    keptAs ?? { ...destination, needs, isFiltered },
    job,
    isLarge,
  );
  const sources = compiled?.sources.length ? compiled.sources : undefined;
  // Only a stage that can be run again unseen is asked for some fields, and which records have more may differ by run.
  const isRepeatable = needs !== undefined || compiled?.isRepeatable === true;
  return { end: asWritten(destination, compiled?.fold, isRepeatable, output), sources, isLarge };
}

/** What would be done with each file source, if all were large. */
export async function previewLayout(
  engine: Engine,
  layout: StageLayout,
  root: Vertex,
  end: End,
): Promise<CompiledSource[]> {
  return (await compile(engine, layout, root, end, undefined, false))?.sources ?? [];
}

function markNarrowInputs(layout: StageLayout): void {
  for (const { vertex, operator } of layout.entries()) {
    const stored = layout.operators[operator];
    if (stored.kind === 'stored' && shuffleOf(vertex)?.narrowing)
      layout.operators[operator] = { ...stored, isNarrow: true };
  }
}

function asWritten(
  destination: Destination,
  fold: CompiledStage['fold'],
  isRepeatable: boolean,
  output: Dataset | undefined,
): Destination {
  if (output === undefined) return destination;
  const writing = writings.get(output) ?? {
    stateTypes: fold?.stateTypes,
    picksBy: fold?.picksBy,
    isRepeatable,
  };
  writings.set(output, writing);
  if (destination.kind === 'shuffle' && destination.combiner !== undefined)
    return { ...destination, ...writing, fold };
  return { ...destination, isRepeatable: writing.isRepeatable };
}

async function compile(
  engine: Engine,
  layout: StageLayout,
  root: Vertex,
  end: End,
  job: Job | undefined,
  hasLargeInput: boolean,
): Promise<CompiledStage | undefined> {
  const { settings, monitor } = engine;
  if (settings.optimize === false || settings.debug) return undefined;
  const { operators } = layout;
  const entries = layout.entries();
  const splits = new Map<Vertex, Split[]>();
  for (const { vertex, inputs } of entries) {
    if (inputs === undefined || vertex.operator.kind !== 'files') continue;
    const splitOf = job && (await vertex.data!(job));
    splits.set(vertex, splitOf ? allPartitions(vertex).map((partition) => splitOf(partition) as Split) : []);
  }
  const bytes = [...splits.values()]
    .flat()
    .flatMap(({ ranges }) => ranges)
    .reduce((sum, { start, end: last }) => sum + last - start, 0);
  const isLarge = settings.optimize === true || job === undefined || bytes >= FEWEST_COMPILED_BYTES;
  const hasColumns = operators.some((operator) => operator.kind === 'files' && operator.storesColumns);
  const readsFiles = splits.size > 0 && (isLarge || hasColumns || monitor.isHeard('stageStart'));
  const folds = end.combiner !== undefined || operators.some(({ kind }) => kind === 'combine');
  const datasetOf = ({ cache, source }: Vertex, isCached: boolean): Dataset | undefined =>
    isCached ? cache : source?.dataset;
  const readsTables = entries.some(
    ({ vertex, inputs }) => datasetOf(vertex, inputs === undefined)?.types.size,
  );
  const usesTables =
    end.kind === 'shuffle' ||
    end.kind === 'cache' ||
    end.takesRows ||
    operators.some(({ kind }) => kind === 'steps');
  if (!readsFiles && !(hasLargeInput && (folds || (readsTables && usesTables)))) return undefined;
  // The first header decides what is compiled. The others serve only to explain a slow job.
  const mostHeaders = engine.monitor.watcher ? Infinity : 1;
  const nodes = new Map<Vertex, StageNode>();
  for (const { vertex, operator, inputs } of entries) {
    const writing = vertex.source && writings.get(vertex.source.dataset);
    nodes.set(vertex, {
      operator: operators[operator],
      inputs: [],
      header: vertex.node && commonHeader.bind(undefined, vertex.node),
      missingColumns: vertex.node && ((fields) => missingColumns(vertex.node!, fields, mostHeaders)),
      firstRecords: vertex.firstRecords,
      stateTypes: writing?.stateTypes,
      wasPicked: writing?.picksBy !== undefined,
      storedTypes: datasetOf(vertex, inputs === undefined)?.types,
    });
  }
  for (const { vertex, inputs = [] } of entries)
    for (const input of inputs) nodes.get(vertex)!.inputs.push(nodes.get(input)!);
  const compiled = await (await import('./compile-stage.js')).compileStage(engine, nodes.get(root)!, end);
  for (const { vertex, operator } of entries) operators[operator] = nodes.get(vertex)!.operator;
  return compiled;
}
