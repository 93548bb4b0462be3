// Cuts the vertices that end in one destination into a stage: all that lies between it and stored data.
import type { CompiledSource, ContextEvents } from '@tsrdd/api';
import { formatOrigin } from '@tsrdd/api/internal';
import type { Split } from '@tsrdd/io/worker';
import { ShapeTable, type ValueType } from '@tsrdd/records';
import type { Destination, Operator, Part, Payload, StepAt, StoredInput } from '@tsrdd/stage';
import type { Engine } from '../engine/engine.js';
import type { Dataset, DatasetRecipe } from '../scheduler/dataset.js';
import type { Job } from '../scheduler/job.js';
import { allPartitions } from '../scheduler/scheduler.js';
import type { Reading, StagePlan } from '../scheduler/stage-plan.js';
import { commonHeader } from './column-order.js';
import type { CompiledStage, End, StageNode } from './compile-stage.js';
import { inputSize } from './input-size.js';
import { csvBehind, hasFixedBlocks } from './text-rows.js';
import { LONGEST_FUSION, once, type Feed, type Vertex } from './vertex.js';

/** Every stage has this operator first, for the partitions that join several others. */
const CONCAT = 0;
/** Unless `optimize` is set, a stage that reads fewer bytes of text is over before compiling it would pay. */
const FEWEST_COMPILED_BYTES = 1 << 20;
/** The same for any other input: for compiling its folds, and proving that it adds no hidden fields. */
const FEWEST_STUDIED_BYTES = 1 << 21;

/** The types in which each shuffle's partial states cross. The first stage to write one decides, for all that do again. */
const stateTypesOf = new WeakMap<Dataset, readonly ValueType[] | undefined>();

/** How one stage computes a vertex. */
interface Slot {
  readonly operator: number;
  readonly feeds: (partition: number) => readonly Feed[];
  readonly data?: (partition: number) => unknown;
  readonly reading?: (partition: number) => Reading;
}

/** For each bucket of a shuffle, the keys that the other side of its join has. That side has this many records. */
export interface KeyFilters {
  readonly dataset: Dataset;
  readonly records: number;
}

/** Pairs that are in place are stored by key, which saves the next by-key operator from encoding them. */
function storesByKey(vertex: Vertex): boolean {
  return vertex.pairs && vertex.placement !== undefined;
}

export function cacheFor(
  engine: Engine,
  vertex: Vertex,
  { onFailure, refusesHidden }: Pick<DatasetRecipe, 'onFailure'> & { refusesHidden?: boolean } = {},
): Dataset {
  const site = { origin: vertex.operator.site.origin };
  const dataset: Dataset = engine.scheduler.dataset({
    kind: 'cache',
    partitions: vertex.partitions,
    onFailure,
    plan: (job) =>
      planStage(
        engine,
        job,
        vertex,
        { kind: 'cache', keyed: storesByKey(vertex), refusesHidden, site },
        dataset,
      ),
  });
  return dataset;
}

export async function planStage(
  engine: Engine,
  job: Job,
  root: Vertex,
  destination: Destination,
  output?: Dataset,
  filter?: KeyFilters,
): Promise<StagePlan> {
  const writesOwnCache = destination.kind === 'cache' && destination.pageSize === undefined;
  const layout = new Layout(engine, destination, writesOwnCache ? root : undefined);
  await layout.add(root, job);
  // Its inputs are there by then, so their sizes and the types of their states are known.
  const compile = once(async () => {
    const isLarge = engine.settings.optimize || (await inputSize(root, job)) >= FEWEST_STUDIED_BYTES;
    return { isLarge, compiled: await layout.compile(root, destination, job, isLarge) };
  });
  const name = (root.node && engine.names.get(root.node)) ?? layout.lastName();
  const shapes = new ShapeTable();
  return {
    label: `${name === undefined ? '' : `${name}: `}${formatOrigin(destination.site.origin)}`,
    partitions: root.partitions,
    reads: [...layout.reads, ...(filter ? [filter.dataset] : [])],
    joinFilter: filter && { records: filter.records },
    output,
    steps: () => layout.steps(),
    async encode() {
      const { isLarge, compiled } = await compile(job);
      const sources = compiled?.sources.length ? compiled.sources : undefined;
      const end = withFold(destination, compiled?.fold, output);
      const code = await engine.encodeProgram(job, layout.operators, end, isLarge || sources !== undefined);
      return { ...code, compiled: sources };
    },
    task(partition) {
      const readings: Reading[] = [];
      const partsOf = (inputOf: (reading: Reading) => StoredInput): [Part, StoredInput | undefined] => [
        layout.partOf([root, partition], inputOf),
        filter && inputOf({ dataset: filter.dataset, bucket: 0 }),
      ];
      const parts = partsOf((reading) => readings.push(reading) - 1);
      const payload = (program: number): Uint8Array => {
        const checked = engine.scheduler.verifiesInputs ? partsOf(withExpectations()) : parts;
        return engine.encode([program, partition, readings.length, ...checked] satisfies Payload, shapes);
      };
      return { partition, readings, payload };
    },
  };
}

function withFold(
  destination: Destination,
  fold: CompiledStage['fold'],
  output: Dataset | undefined,
): Destination {
  if (destination.kind !== 'shuffle' || destination.combiner === undefined) return destination;
  if (!stateTypesOf.has(output!)) stateTypesOf.set(output!, fold?.stateTypes);
  return { ...destination, fold, stateTypes: stateTypesOf.get(output!) };
}

/** What would be compiled in the stage that takes `root` to `end`, and the vertices that it reads as stored. */
export async function previewStage(
  engine: Engine,
  root: Vertex,
  end: End,
): Promise<[compiled: CompiledSource[], stored: Vertex[]]> {
  const layout = new Layout(engine, end, end.kind === 'cache' ? root : undefined);
  await layout.add(root, undefined);
  return [(await layout.compile(root, end, undefined, false))?.sources ?? [], layout.stored()];
}

/** Numbers a task's inputs, and adds what each holds now. */
function withExpectations(): (reading: Reading) => StoredInput {
  let input = 0;
  return ({ dataset, bucket, partition }) => [input++, dataset.expected(bucket, partition)];
}

/** The operators of one stage. */
class Layout {
  readonly operators: Operator[];
  readonly reads = new Set<Dataset>();
  readonly #engine: Engine;
  readonly #uncached: Vertex | undefined;
  readonly #slots = new Map<Vertex, Slot>();
  readonly #computed: Vertex[] = [];
  /** What feeds each slot that is computed. */
  readonly #inputs = new Map<Vertex, readonly Vertex[]>();

  constructor(engine: Engine, { site }: End, uncached: Vertex | undefined) {
    this.#engine = engine;
    this.#uncached = uncached;
    this.operators = [{ kind: 'concat', site }];
  }

  /** Without a job, it finds out nothing of the partitions. */
  async add(root: Vertex, job: Job | undefined): Promise<void> {
    for (const stack = [root]; stack.length > 0;) {
      const vertex = stack.pop()!;
      if (this.#slots.has(vertex)) continue;
      const cache = this.#cacheOf(vertex);
      if (cache !== undefined) {
        this.reads.add(cache);
        this.#slots.set(vertex, {
          operator: this.#number({ kind: 'stored', keyed: storesByKey(vertex), site: vertex.operator.site }),
          feeds: () => [],
          reading: (partition) => ({ dataset: cache, bucket: 0, partition }),
        });
        continue;
      }
      const run = this.#fusedWith(vertex);
      const data: Slot['data'][] = [];
      for (const member of run) data.push(job && member.data && (await member.data(job)));
      if (vertex.source !== undefined) this.reads.add(vertex.source.dataset);
      this.#slots.set(vertex, this.#slotOf(run, data));
      this.#computed.push(...run);
      this.#inputs.set(vertex, run[0].parents);
      for (const parent of run[0].parents) stack.push(parent);
    }
  }

  /** Puts compiled operators in place of those that it can. Without a job, it takes every file for a large one. */
  async compile(
    root: Vertex,
    end: End,
    job: Job | undefined,
    hasLargeInput: boolean,
  ): Promise<CompiledStage | undefined> {
    const { settings, monitor } = this.#engine;
    if (settings.optimize === false || settings.debug) return undefined;
    const splits = new Map<Vertex, Split[]>();
    for (const vertex of this.#slots.keys()) {
      const files = this.#inputs.has(vertex) && vertex.operator.kind === 'files' ? vertex : csvBehind(vertex);
      if (files === undefined) continue;
      const splitOf = job && (await files.data!(job));
      splits.set(vertex, splitOf ? allPartitions(files).map((partition) => splitOf(partition) as Split) : []);
    }
    const bytes = [...splits.values()]
      .flat()
      .flatMap(({ ranges }) => ranges)
      .reduce((sum, { start, end: last }) => sum + last - start, 0);
    const isLarge = settings.optimize === true || job === undefined || bytes >= FEWEST_COMPILED_BYTES;
    const hasColumns = this.operators.some((operator) => operator.kind === 'files' && operator.storesColumns);
    const readsFiles = splits.size > 0 && (isLarge || hasColumns || monitor.isHeard('stageStart'));
    const folds = end.combiner !== undefined || this.operators.some(({ kind }) => kind === 'combine');
    if (!readsFiles && !(folds && hasLargeInput)) return undefined;
    const nodes = new Map<Vertex, StageNode>();
    for (const [vertex, { operator }] of this.#slots) {
      nodes.set(vertex, {
        operator: this.operators[operator],
        inputs: [],
        hasTextRows: isLarge && splits.get(vertex)?.every(hasFixedBlocks),
        header: vertex.node && commonHeader.bind(undefined, vertex.node),
        stateTypes: vertex.source && stateTypesOf.get(vertex.source.dataset),
      });
    }
    for (const [vertex, inputs] of this.#inputs)
      for (const input of inputs) nodes.get(vertex)!.inputs.push(nodes.get(input)!);
    const compiled = await (
      await import('./compile-stage.js')
    ).compileStage(this.#engine, nodes.get(root)!, end);
    for (const [vertex, { operator }] of this.#slots) this.operators[operator] = nodes.get(vertex)!.operator;
    return compiled;
  }

  /** The vertices that it reads from a shuffle or a cache. */
  stored(): Vertex[] {
    return [...this.#slots].filter(([, { reading }]) => reading !== undefined).map(([vertex]) => vertex);
  }

  #cacheOf(vertex: Vertex): Dataset | undefined {
    if (vertex === this.#uncached) return undefined;
    return vertex.isBarrier ? (vertex.cache ??= cacheFor(this.#engine, vertex)) : vertex.cache;
  }

  /** `last` and the steps before it that share its loop, in order. */
  #fusedWith(last: Vertex): Vertex[] {
    const run = [last];
    while (last.operator.kind === 'steps' && run.length < LONGEST_FUSION) {
      const [parent] = run[0].parents;
      if (parent.operator.kind !== 'steps' || this.#cacheOf(parent) !== undefined) break;
      run.unshift(parent);
    }
    return run;
  }

  #slotOf(run: readonly Vertex[], data: readonly Slot['data'][]): Slot {
    const [{ operator, feeds, source }] = run;
    if (operator.kind === 'concat') return { operator: CONCAT, feeds };
    if (operator.kind !== 'steps') {
      return { operator: this.#number(operator), feeds, data: data[0], reading: source?.reading };
    }
    const steps = run.flatMap((member) => (member.operator as { steps: readonly StepAt[] }).steps);
    return {
      operator: this.#number({ ...operator, steps }),
      feeds,
      data: data.some(Boolean) ? (partition) => data.map((of) => of?.(partition)) : undefined,
    };
  }

  #number(operator: Operator): number {
    return this.operators.push(operator) - 1;
  }

  /** Nested unions flatten, so only `DEEPEST_NESTING` levels recur. */
  partOf(feed: Feed, inputOf: (reading: Reading) => StoredInput): Part {
    const pieces: Part[] = [];
    for (const stack = [feed]; stack.length > 0;) {
      const [vertex, partition] = stack.pop()!;
      const { operator, feeds, data, reading } = this.#slots.get(vertex)!;
      if (operator === CONCAT) {
        for (const piece of feeds(partition).toReversed()) stack.push(piece);
      } else {
        const own = reading === undefined ? data?.(partition) : inputOf(reading(partition));
        pieces.push([
          operator,
          partition,
          own,
          feeds(partition).map((parent) => this.partOf(parent, inputOf)),
        ]);
      }
    }
    return pieces.length === 1 ? pieces[0] : [CONCAT, feed[1], undefined, pieces];
  }

  /** The name of the latest RDD that has one, among those that the stage computes. */
  lastName(): string | undefined {
    const { names } = this.#engine;
    const named = this.#computed.flatMap(({ node }) => (node && names.has(node) ? node : []));
    const last = named.sort((a, b) => a.id - b.id).at(-1);
    return last && names.get(last);
  }

  steps(): ContextEvents['stageStart']['steps'] {
    const nodes = new Set(this.#computed.flatMap(({ node }) => node ?? []));
    return [...nodes]
      .sort((a, b) => a.id - b.id)
      .map(({ id, origin, op }) => ({ ...origin, rdd: id, capturedBytes: this.#engine.captures.sizeOf(op) }));
  }
}
