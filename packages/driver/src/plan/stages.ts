// Cuts the vertices that end in one destination into a stage: all that lies between it and stored data.
import type { CompiledSource } from '@tsrdd/api';
import { formatOrigin } from '@tsrdd/api/internal';
import type { Needs } from '@tsrdd/compiler';
import { ShapeTable } from '@tsrdd/records';
import type { Destination, OperatorTree, Payload, StoredInput } from '@tsrdd/stage';
import type { Engine } from '../engine/engine.js';
import type { Dataset, DatasetRecipe } from '../scheduler/dataset.js';
import type { Job } from '../scheduler/job.js';
import type { BucketRead, StagePlan } from '../scheduler/stage-plan.js';
import type { End } from './compile-stage.js';
import { StageLayout, storesByKey } from './layout.js';
import { optimiseStage, previewLayout } from './optimise.js';
import { splitsOf } from './pieces.js';
import { reusers, storesTables } from './reuse.js';
import type { Shuffle } from './shuffle.js';
import { once, type Vertex } from './vertex.js';

/** For each bucket of a shuffle, the keys that the other side of its join has. That side has this many records. */
export interface KeyFilters {
  readonly dataset: Dataset;
  readonly records: number;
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

export interface StageOptions {
  /** The one that it writes. */
  readonly shuffle?: Shuffle;
  readonly filter?: KeyFilters;
  /** Of a shuffle: what its readers need of its records. By default, all. */
  readonly needs?: Needs;
  /** It does some of the work of a stage that is planned, so it asks no more of any shuffle than that one has. */
  readonly isPart?: boolean;
}

export async function planStage(
  engine: Engine,
  job: Job,
  root: Vertex,
  destination: Destination,
  output?: Dataset,
  { shuffle, filter, needs, isPart }: StageOptions = {},
): Promise<StagePlan> {
  const writesOwnCache = !isPart && destination.kind === 'cache' && destination.pageSize === undefined;
  const layout = layoutFor(engine, destination, writesOwnCache ? root : undefined);
  await layout.add(root, job);
  const { kind } = destination;
  const isKeyed =
    kind === 'shuffle' ? destination.route.kind !== 'roundRobin' : kind === 'cache' && destination.keyed;
  // A task that stops early has only some of its records.
  const reuser = kind === 'result' && destination.limit !== undefined ? undefined : reusers.get(engine);
  const work = { root: shuffle?.writer ?? root, output, isCached: writesOwnCache, isKeyed, shuffle };
  const reuse = reuser?.forStage(job, { ...work, destination, needs });
  // Its inputs are there by then, so their sizes and the types of their states are known.
  const optimise = once(() =>
    optimiseStage(engine, job, layout, root, destination, {
      output,
      needs,
      keptAs:
        reuse && !storesTables(destination)
          ? { kind: 'cache', keyed: isKeyed, site: destination.site }
          : undefined,
      isFiltered: filter !== undefined,
    }),
  );
  const name = (root.node && engine.names.get(root.node)) ?? layout.lastName();
  const shapes = new ShapeTable();
  return {
    label: `${name === undefined ? '' : `${name}: `}${formatOrigin(destination.site.origin)}`,
    partitions: root.partitions,
    reads: [...layout.reads, ...(filter ? [filter.dataset] : [])],
    joinFilter: filter && { records: filter.records },
    output,
    readsDatabase: layout.operators.some(({ kind }) => kind === 'postgres'),
    steps: () => layout.steps(),
    describeReuse: reuse && ((partitions) => reuse.describe(partitions)),
    async encode() {
      const { end, sources, isLarge } = await optimise(job);
      const code = await engine.encodeProgram(job, layout.operators, end, isLarge || sources !== undefined);
      return { ...code, compiled: sources };
    },
    split: (partitions, slots) =>
      splitsOf(
        {
          engine,
          layout,
          root,
          destination,
          output,
          options: { filter, needs },
          plan: (...rest) => planStage(engine, job, ...rest),
        },
        partitions,
        slots,
      ),
    task(partition) {
      const readings: BucketRead[] = [];
      const partsOf = (
        inputOf: (reading: BucketRead) => StoredInput,
      ): [OperatorTree, StoredInput | undefined] => [
        layout.partOf([root, partition], inputOf),
        filter && inputOf({ dataset: filter.dataset, bucket: 0 }),
      ];
      const parts = partsOf((reading) => readings.push(reading) - 1);
      const own = reuse?.task(partition);
      const payload = (program: number): Uint8Array => {
        const keeping = own?.keeping();
        const computed: [number, OperatorTree | undefined, StoredInput | undefined] = keeping?.restores
          ? [0, undefined, undefined]
          : [readings.length, ...(engine.scheduler.verifiesInputs ? partsOf(withExpectations()) : parts)];
        return engine.encode([program, partition, ...computed, keeping] satisfies Payload, shapes);
      };
      return { partition, readings, payload, reuse: own };
    },
  };
}

function layoutFor(engine: Engine, end: End, uncached: Vertex | undefined): StageLayout {
  return new StageLayout(engine, end.site, uncached, (barrier) => cacheFor(engine, barrier));
}

/** What would be compiled in the stage that takes `root` to `end`, and the vertices that it reads as stored. */
export async function previewStage(
  engine: Engine,
  root: Vertex,
  end: End,
): Promise<[compiled: CompiledSource[], stored: Vertex[]]> {
  const layout = layoutFor(engine, end, end.kind === 'cache' ? root : undefined);
  await layout.add(root, undefined);
  return [await previewLayout(engine, layout, root, end), layout.stored()];
}

/** Numbers a task's inputs, and adds what each holds now. */
function withExpectations(): (reading: BucketRead) => StoredInput {
  let input = 0;
  return ({ dataset, bucket, partition }) => [input++, dataset.expected(bucket, partition)];
}
