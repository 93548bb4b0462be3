// Lowers the operations that bring equal keys together, and drops the shuffles that they do not need.
import type { Combiner, Operation, Ordering, PartArgument } from '@tsrdd/api/internal';
import type { Computation, Route, Site } from '@tsrdd/stage';
import type { Engine } from '../engine/engine.js';
import type { Job } from '../scheduler/job.js';
import { aliasOf, nothing, stepOver } from './common-vertices.js';
import { copiesFor } from './fold-copies.js';
import { JoinFilter } from './join-filter.js';
import { byHash, defaultPlacement, placementOf, samePlacement, type Placement } from './placement.js';
import type { Lowering } from './planner.js';
import { rangeBounds } from './range-bounds.js';
import { Shuffle } from './shuffle.js';
import { planStage, type KeyFilters } from './stages.js';
import { once, siteOf, Vertex, type Deferred } from './vertex.js';

const REDUCE_SIDE = 1;

export async function lowerShuffle(lowering: Lowering): Promise<Vertex> {
  const { engine, node, parents } = lowering;
  const { op } = node;
  if (op.kind === 'sort') return sort(op, lowering);
  if (op.kind === 'distinct') return distinct(op.part, lowering);
  if (op.kind === 'repartition') {
    lowering.shuffled.push(true);
    return shuffle(engine, parents[0], op.numPartitions, () => ({ kind: 'roundRobin' }), siteOf(node), {
      plain: true,
    });
  }
  if (!('part' in op)) throw new Error(`${op.kind} is not a shuffle.`);

  const keepsLeftLayout = op.kind === 'join' && op.type === 'anti';
  const placement =
    placementOf(op.part, engine.captures) ??
    (keepsLeftLayout ? (parents[0].placement ?? byHash(parents[0].partitions)) : defaultPlacement(parents));
  if (placement.partitions === 0) return nothing(siteOf(node));
  const mapSide = op.kind === 'combine' && op.mapSideCombine ? op.combiner : undefined;
  const inputs: Vertex[] = [];
  const filter = op.kind === 'join' && op.type === 'inner' ? new JoinFilter(engine) : undefined;
  for (const [side, parent] of parents.entries()) {
    const filters = filter && ((job: Job) => filter.of(side, job));
    inputs.push(await placed(parent, placement, lowering, { combiner: mapSide, filters }));
  }
  if (filter !== undefined && lowering.shuffled.every(Boolean)) filter.sides = inputs;

  const reduceSide = (computation: Computation): Vertex =>
    new Vertex({
      operator: { ...computation, site: siteOf(node, REDUCE_SIDE) },
      parents: inputs,
      placement,
      pairs: true,
    });
  switch (op.kind) {
    case 'combine':
      return reduceSide({
        kind: 'combine',
        combiner: op.combiner,
        merges: op.mapSideCombine && lowering.shuffled[0],
        copies: lowering.shuffled[0] ? undefined : await copiesFor(engine, op.combiner),
      });
    case 'join':
      return reduceSide({ kind: 'join', type: op.type });
    case 'streamGroups':
      return new Vertex({
        operator: { kind: op.kind, fn: op.fn, sortBy: op.sortBy, site: siteOf(node, REDUCE_SIDE) },
        parents: inputs,
      });
    case 'quantiles':
      return reduceSide({ kind: op.kind, probabilities: op.probabilities });
    case 'sortWithin':
      return reduceSide({ kind: 'sort', ordering: op.ordering });
    case 'group':
    case 'cogroup':
      return reduceSide({ kind: op.kind });
    default:
      return aliasOf(inputs[0], siteOf(node));
  }
}

/** `input` with its keys where `placement` puts them. */
async function placed(
  input: Vertex,
  placement: Placement,
  lowering: Lowering,
  options: ShuffleOptions,
): Promise<Vertex> {
  const { engine, job, node, shuffled } = lowering;
  const isThere = await samePlacement(input.placement, placement, job, node.origin);
  shuffled.push(!isThere);
  if (isThere) return input;
  const route = (later: Job): Promise<Route> => routeOf(engine, placement, later);
  return shuffle(engine, input, placement.partitions, route, siteOf(node), { ...options, placement });
}

async function routeOf(engine: Engine, placement: Placement, job: Job, ordering?: Ordering): Promise<Route> {
  if (placement.kind === 'hash') return { kind: 'hash' };
  if (placement.kind === 'custom') return { kind: 'custom', partitioner: placement.ticket };
  const bounds = engine.encode(await placement.bounds(job));
  return { kind: 'range', bounds, ordering: ordering ?? { ascending: placement.ascending } };
}

interface ShuffleOptions {
  readonly placement?: Placement;
  /** Of a sort. */
  readonly ordering?: Ordering;
  readonly combiner?: Combiner;
  /** For a shuffle that only one join reads: the keys that are worth writing. */
  readonly filters?: Deferred<KeyFilters | undefined>;
  /** Its records need not be pairs. */
  readonly plain?: boolean;
}

/** The vertex that reads a new shuffle of `writer`. */
export function shuffle(
  engine: Engine,
  writer: Vertex,
  buckets: number,
  route: Deferred<Route>,
  site: Site,
  { placement, ordering, combiner, filters, plain = false }: ShuffleOptions,
): Vertex {
  const source: Shuffle = new Shuffle(engine, {
    writer,
    site,
    buckets,
    route,
    combiner,
    placedBy: ordering ?? (placement?.kind === 'custom' ? placement.ticket : undefined),
    async plan(job, root, output, needs) {
      const copies = combiner && (await copiesFor(engine, combiner));
      const destination = {
        kind: 'shuffle',
        route: await route(job),
        buckets,
        combiner,
        copies,
        site,
      } as const;
      return planStage(engine, job, root, destination, output, {
        filter: await filters?.(job),
        needs,
        shuffle: source,
      });
    },
  });
  return new Vertex({
    operator: { kind: 'stored', keyed: !plain, site: { origin: site.origin } },
    partitions: buckets,
    placement,
    pairs: !plain,
    source,
  });
}

function sort(
  { ordering, numPartitions }: Extract<Operation, { kind: 'sort' }>,
  { engine, node, parents: [input], shuffled }: Lowering,
): Vertex {
  const { origin } = node;
  const partitions = numPartitions ?? input.partitions;
  if (partitions === 0) return nothing(siteOf(node));
  const bounds = once((job) => rangeBounds(engine, job, input, partitions, ordering, origin));
  const ranges: Placement = { kind: 'range', partitions, bounds, ascending: ordering.ascending };
  shuffled.push(true);
  return new Vertex({
    operator: { kind: 'sort', ordering, site: siteOf(node, REDUCE_SIDE) },
    parents: [
      shuffle(
        engine,
        input,
        partitions,
        (job) => routeOf(engine, ranges, job, ordering),
        { origin },
        { ordering },
      ),
    ],
    placement: ordering.keyFunc === undefined && ordering.compare === undefined ? ranges : undefined,
    pairs: true,
  });
}

async function distinct(part: PartArgument, lowering: Lowering): Promise<Vertex> {
  const { engine, node, parents, shuffled } = lowering;
  const [input] = parents;
  const site = siteOf(node);
  const target = placementOf(part, engine.captures) ?? byHash(input.partitions);
  if (target.partitions === 0) return nothing(site);
  const staysPut = input.placement !== undefined && (part === undefined || part === input.partitions);
  const combiner: Combiner = { kind: 'first' };
  let keyed = stepOver(input, { kind: 'asKey' }, site);
  if (staysPut) shuffled.push(false);
  else keyed = await placed(keyed, target, lowering, { combiner });
  const firsts = new Vertex({
    operator: { kind: 'combine', combiner, merges: false, site },
    parents: [keyed],
  });
  return stepOver(
    firsts,
    { kind: 'keys' },
    site,
    staysPut ? { placement: input.placement, pairs: input.pairs } : {},
  );
}
