// Splits a join's large partition by ranges of its left records. The pieces take the join through the steps that keep
// no state, and are stored. The partition's own task reads them in order, and does the rest.
import type { JoinType } from '@tsrdd/api/internal';
import type { Destination, Operator } from '@tsrdd/stage';
import type { Engine } from '../engine/engine.js';
import type { Dataset } from '../scheduler/dataset.js';
import { allPartitions } from '../scheduler/scheduler.js';
import { sizeOfAll, type BucketRead, type Split, type StagePlan } from '../scheduler/stage-plan.js';
import { nothing, runsOf } from './common-vertices.js';
import { heavyAmong, rangesOf } from './heavy-buckets.js';
import type { StageLayout } from './layout.js';
import { areRepeatable, countStateless, mayBeCostly, mayNoticeStoring } from './piece-rules.js';
import type { StageOptions } from './stages.js';
import { Vertex, type Feed } from './vertex.js';
import { mayReshape } from './reuse.js';

/** A stage as it was planned, and the means to plan another in its job. */
export interface WholeStage {
  readonly engine: Engine;
  readonly layout: StageLayout;
  readonly root: Vertex;
  readonly destination: Destination;
  readonly output: Dataset | undefined;
  readonly options: StageOptions;
  plan(root: Vertex, destination: Destination, output?: Dataset, options?: StageOptions): Promise<StagePlan>;
}

type Join = Extract<Operator, { kind: 'join' }>;

/** A stage of more joins has enough large partitions to share out whole. */
const MOST_JOINS = 8;

/** What each vertex of a stage is fed by. Undefined for one that is read from a cache. */
type Inputs = ReadonlyMap<Vertex, readonly Vertex[] | undefined>;

/** The way from a join to the end of its stage. */
interface Way {
  readonly join: Vertex;
  /** The shuffle that is its left side. */
  readonly left: Vertex;
  /** The steps that run in pieces, and the vertices after those. */
  readonly head: readonly Vertex[];
  readonly tail: readonly Vertex[];
}

/** The join whose results for some of the left records are theirs in each kind of join. `intersect` has none. */
const OF_LEFT_RECORDS: Partial<Record<JoinType, JoinType>> = {
  inner: 'inner',
  right: 'inner',
  left: 'left',
  full: 'left',
  anti: 'anti',
};

export async function splitsOf(
  stage: WholeStage,
  partitions: readonly number[],
  slots: number,
): Promise<Map<number, Split>> {
  const { engine, layout, destination } = stage;
  const splits = new Map<number, Split>();
  if (!mayReshape(engine.settings)) return splits;
  if (destination.kind === 'result' && destination.limit !== undefined) return splits;
  const inputs: Inputs = new Map(layout.entries().map((entry) => [entry.vertex, entry.inputs]));
  const joins = [...inputs.keys()].filter((vertex) => inputs.get(vertex) && vertex.operator.kind === 'join');
  for (const join of joins.length > MOST_JOINS ? [] : joins) {
    const left = shuffleBehind(join.parents[0], inputs);
    const right = storedOrFolded(join.parents[1], inputs);
    if (!left || !right || !OF_LEFT_RECORDS[(join.operator as Join).type]) continue;
    const sizes = allPartitions(join).map((bucket) => ({
      left: sizeOfAll([left.source!.reading(bucket)]).records,
      right: sizeOfAll(readingsOf(layout, [join.parents[1], bucket])).records,
    }));
    // Most joins are even, and are spared the rest.
    if (heavyAmong(sizes, allPartitions(join), Infinity).length === 0) continue;
    const later = pathFrom(join, stage.root, inputs);
    if (later === undefined || !mayBeCostly(engine.captures, later)) continue;
    const readers = readersOf([join, ...later], partitions);
    const heavy = heavyAmong(sizes, [...readers.keys()], slots);
    const way =
      heavy.length > 0 && (await areRepeatable(engine.captures, right))
        ? await wayOf(stage, join, left, later)
        : undefined;
    for (const bucket of way ? heavy : []) {
      const { dataset } = left.source!.reading(bucket);
      const ranges = dataset.isComplete ? rangesOf(dataset.sharesOf(bucket), sizes[bucket], slots) : [];
      const partition = readers.get(bucket)!;
      if (ranges.length > 1 && !splits.has(partition))
        splits.set(partition, await split(stage, way!, bucket, ranges));
    }
  }
  return splits;
}

/** The shuffle whose buckets are the partitions of `vertex`, if there is one. */
function shuffleBehind(vertex: Vertex, inputs: Inputs): Vertex | undefined {
  const parents = inputs.get(vertex);
  if (parents === undefined || vertex.source !== undefined) return parents && vertex;
  const isAlias =
    vertex.operator.kind === 'concat' && parents.length === 1 && parents[0].placement === vertex.placement;
  return isAlias ? shuffleBehind(parents[0], inputs) : undefined;
}

/** The vertices after `start`, up to `root`, if its records take only one way there. */
function pathFrom(start: Vertex, root: Vertex, inputs: Inputs): Vertex[] | undefined {
  const readersOfEach = new Map<Vertex, Vertex[]>();
  for (const [reader, parents = []] of inputs)
    for (const parent of parents)
      if (!readersOfEach.get(parent)?.push(reader)) readersOfEach.set(parent, [reader]);
  const path: Vertex[] = [];
  for (let last = start; last !== root; last = path.at(-1)!) {
    const readers = readersOfEach.get(last)!;
    if (readers.length !== 1) return undefined;
    // Steps that share a loop are known to the layout by the last of them.
    const run = [readers[0]];
    while (!run[0].parents.includes(last)) run.unshift(run[0].parents[0]);
    path.push(...run);
  }
  return path;
}

/** By each partition of the first vertex of `path`, the one among `partitions` of its last that it alone feeds. */
function readersOf(path: readonly Vertex[], partitions: readonly number[]): Map<number, number> {
  let readers = new Map(partitions.map((partition) => [partition, partition]));
  for (let i = path.length - 1; i > 0; i--) {
    const earlier = new Map<number, number>();
    for (const [partition, reader] of readers) {
      const feeds = path[i].feeds(partition).filter(([parent]) => parent === path[i - 1]);
      if (feeds.length === 1) earlier.set(feeds[0][1], reader);
    }
    readers = earlier;
  }
  return readers;
}

function readingsOf(layout: StageLayout, feed: Feed): BucketRead[] {
  const readings: BucketRead[] = [];
  layout.partOf(feed, (reading) => readings.push(reading) - 1);
  return readings;
}

/** Undefined unless pieces are sure to give what the partition would. */
async function wayOf(
  { engine: { captures }, destination, layout, options }: WholeStage,
  join: Vertex,
  left: Vertex,
  later: readonly Vertex[],
): Promise<Way | undefined> {
  const count = await countStateless(captures, later);
  const [head, tail] = [later.slice(0, count), later.slice(count)];
  if (!mayBeCostly(captures, head) || tail.some(({ operator }) => readsOnlySome(operator, head)))
    return undefined;
  // A narrow shuffle must get the same fields from pieces, so its needs must be those of their records.
  if (options.needs !== undefined && (tail.length > 0 || ('combiner' in destination && destination.combiner)))
    return undefined;
  // Other inputs of the tail may share captures with the head, and so count too.
  const own = new Set([join, ...later, join.parents[1]]);
  const others = layout
    .entries()
    .filter(({ vertex }) => !own.has(vertex))
    .map(({ operator }) => layout.operators[operator]);
  const rest = [...tail.map(({ operator }) => operator), ...others, destination];
  return (await mayNoticeStoring(captures, rest)) ? undefined : { join, left, head, tail };
}

/** The operators of a right side that is cheap enough to compute for each piece. */
function storedOrFolded(vertex: Vertex, inputs: Inputs): Operator[] | undefined {
  const parents = inputs.get(vertex);
  if (parents === undefined || shuffleBehind(vertex, inputs) !== undefined) return [];
  return vertex.operator.kind === 'combine' && shuffleBehind(parents[0], inputs)
    ? [vertex.operator]
    : undefined;
}

/** Whether `operator` stops early or reads its input again, or may stop a `head` that would never end by itself. */
function readsOnlySome(operator: Operator, head: readonly Vertex[]): boolean {
  const kind = operator.kind === 'summary' ? operator.summary.kind : operator.kind;
  if (kind === 'any' || kind === 'survey' || kind === 'cartesian') return true;
  const expands = ({ operator: it }: Vertex): boolean =>
    it.kind === 'steps' && it.steps.some(({ step }) => step.kind.startsWith('flatMap'));
  return (kind === 'transform' || kind === 'foreachPartition') && head.some(expands);
}

async function split(
  stage: WholeStage,
  way: Way,
  bucket: number,
  ranges: readonly NonNullable<BucketRead['range']>[],
): Promise<Split> {
  const { engine, destination, output, options } = stage;
  const last = way.head.at(-1)!;
  const site = { origin: last.operator.site.origin };
  const pieces = piecesOf(way, bucket, ranges);
  // The program asked for no cache, so one must not cost its records their hidden fields.
  const plan = (): Promise<StagePlan> =>
    stage.plan(pieces, { kind: 'cache', keyed: false, refusesHidden: true, site }, dataset, {
      needs: options.needs,
      isPart: true,
    });
  const dataset: Dataset = engine.scheduler.dataset({ kind: 'cache', partitions: pieces.partitions, plan });
  const stored = new Vertex({
    operator: { kind: 'stored', keyed: false, site },
    partitions: pieces.partitions,
    source: { dataset, writer: pieces, reading: (partition) => ({ dataset, bucket: 0, partition }) },
  });
  const inOrder = runsOf(stored, last.partitions, (i) => (i > bucket ? stored.partitions : 0), site);
  const root = rebuilt(way.tail, last, inOrder);
  return {
    pieces: await plan(),
    ranges: ranges.length,
    joined: await stage.plan(root, destination, output, { ...options, isPart: true }),
  };
}

/** A vertex whose partitions, one after another, are partition `bucket` of the end of the head. */
function piecesOf(
  { join, left, head }: Way,
  bucket: number,
  ranges: readonly NonNullable<BucketRead['range']>[],
): Vertex {
  const operator = join.operator as Join;
  const { site } = operator;
  const right = join.parents[1];
  const joining = (type: JoinType, partitions: number, feeds: (piece: number) => Feed[]): Vertex =>
    new Vertex({
      operator: { ...operator, type },
      parents: feeds(0).map(([parent]) => parent),
      partitions,
      pairs: true,
      feeds,
    });
  const reading = left.source!.reading(bucket);
  const ranged = new Vertex({
    operator: left.operator,
    partitions: ranges.length,
    pairs: true,
    source: { ...left.source!, reading: (piece) => ({ ...reading, range: ranges[piece] }) },
  });
  let results = joining(OF_LEFT_RECORDS[operator.type]!, ranges.length, (piece) => [
    [ranged, piece],
    [right, bucket],
  ]);
  if (operator.type === 'right' || operator.type === 'full') {
    // The right records that have no match come last.
    const [matched, none] = [results, nothing(site)];
    const lone = joining('anti', 1, () => [
      [right, bucket],
      [left, bucket],
    ]);
    const unmatched = joining('right', 1, () => [
      [none, 0],
      [lone, 0],
    ]);
    results = new Vertex({
      operator: { kind: 'concat', site },
      parents: [matched, unmatched],
      partitions: ranges.length + 1,
      pairs: true,
      feeds: (piece) => [piece < ranges.length ? [matched, piece] : [unmatched, 0]],
    });
  }
  return head.reduce(
    (parent, step) => new Vertex({ operator: step.operator, parents: [parent], pairs: step.pairs }),
    results,
  );
}

/** The end of a copy of `path` that reads `replacement` where the original reads `start`. */
function rebuilt(path: readonly Vertex[], start: Vertex, replacement: Vertex): Vertex {
  return path.reduce((copy, { operator, parents, partitions, placement, pairs, data, feeds }, i) => {
    const swapped = (parent: Vertex): Vertex => (parent === (path[i - 1] ?? start) ? copy : parent);
    return new Vertex({
      operator,
      parents: parents.map(swapped),
      partitions,
      placement,
      pairs,
      data,
      feeds: (partition) => feeds(partition).map(([parent, from]) => [swapped(parent), from]),
    });
  }, replacement);
}
