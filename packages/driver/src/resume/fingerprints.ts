// The fingerprint of a task: all that its records depend on, back to the shuffles and caches that it reads.
import { randomUUID } from 'node:crypto';
import { createRequire } from 'node:module';
import { relative } from 'node:path';
import { formatOrigin, type FileSource } from '@tsrdd/api/internal';
import { commonObjects } from '@tsrdd/closure';
import type { Split } from '@tsrdd/io';
import { THIS_RUNTIME, ticketsIn, type CallData, type Destination, type Operator } from '@tsrdd/stage';
import { analyse } from '../engine/analysis.js';
import type { Engine } from '../engine/engine.js';
import { storesByKey } from '../plan/layout.js';
import type { StageWork } from '../plan/reuse.js';
import { shuffleOf } from '../plan/shuffle.js';
import { cacheFor } from '../plan/stages.js';
import type { Vertex } from '../plan/vertex.js';
import type { Dataset } from '../scheduler/dataset.js';
import type { Job } from '../scheduler/job.js';
import { digestOf } from './digest.js';
import type { Fact, FileFact } from './facts.js';
import { OperatorDigests, type OperatorDigest } from './operator-digests.js';

/** Grows when what is kept, or what a fingerprint covers, changes within a version of tsrdd. */
const FORMAT = 2;
const { version: VERSION } = createRequire(import.meta.url)('@tsrdd/driver/package.json') as {
  version: string;
};

/** What a task reads from another stage: one partition of a cache, or a bucket from every partition of a shuffle. */
export interface UpstreamWork extends StageWork {
  readonly output: Dataset;
  readonly partition: number | undefined;
}

/** One operator at one partition, to which accumulator updates and rejects belong. */
export interface OperatorInTask {
  readonly step: number | undefined;
  readonly partition: number;
  readonly accumulators: readonly number[];
  readonly rejects: number | undefined;
}

export interface Fingerprint {
  /** Of the task's own work. Those of its `inputs` come on top. */
  readonly digest: string;
  readonly inputs: readonly UpstreamWork[];
  /** In an order that is the same in every run. */
  readonly places: readonly OperatorInTask[];
  readonly vertices: ReadonlySet<Vertex>;
  /** Those of the vertices, and the fold of its shuffle. */
  readonly operators: ReadonlySet<Operator>;
  readonly facts: ReadonlySet<readonly Fact[]>;
  readonly files: readonly FileFact[];
  readonly fetches: ReadonlySet<string>;
  /** Why it can never be reused, if so. */
  readonly doubt: string | undefined;
  /** It only hands on records that are at hand, so keeping them would gain nothing. */
  readonly isTrivial: boolean;
  /** Its records depend on its fingerprint and its inputs alone. */
  readonly isRepeatable: boolean;
}

const AT_HAND = /^(?:records|excerpt|range)$/;
const SEES_PARTITION = /^(?:sample|leastDraws$|reservoir$|calls$)/;
/** Their records name their files. */
const SHOWS_PATHS = /^(?:wholeText|binary|custom)$/;

/** One for each context. */
export class Fingerprints {
  readonly operatorDigests: OperatorDigests;
  readonly #engine: Engine;
  readonly #ofJobs = new WeakMap<Job, Map<unknown, Promise<OperatorDigest>>>();

  constructor(engine: Engine) {
    this.#engine = engine;
    this.operatorDigests = new OperatorDigests(engine);
  }

  async of(
    { root, isCached, shuffle: written }: Pick<StageWork, 'root' | 'isCached' | 'shuffle'>,
    partition: number,
    job: Job,
  ): Promise<Fingerprint> {
    const found = {
      inputs: [] as UpstreamWork[],
      places: [] as OperatorInTask[],
      vertices: new Set<Vertex>(),
      operators: new Set<Operator>(),
      files: [] as FileFact[],
    };
    const operatorDigests = new Set([await this.#once(job, 'context', () => this.#ofContext(job))]);
    const parts: unknown[] = [];
    let doubt: string | undefined;
    /** `owner` stands for the operator in every task. */
    const add = async (owner: object, operator: Operator, own: number): Promise<string> => {
      const change = `the arguments of ${formatOrigin(operator.site.origin)} changed`;
      const digested = await this.#once(job, owner, () =>
        this.operatorDigests.of(argumentsOf(operator), change, job),
      );
      const { accumulators } = digested;
      operatorDigests.add(digested);
      found.operators.add(operator);
      found.places.push({
        step: operator.site.step,
        partition: own,
        accumulators,
        rejects: rejectsOf(operator),
      });
      return digested.digest;
    };
    if (written?.combiner !== undefined) {
      const { combiner, site } = written;
      parts.push([
        'states',
        await add(written, { kind: 'combine', combiner, merges: false, site }, partition),
      ]);
    }
    if (written?.placedBy !== undefined) {
      const placing = await this.#once(job, written.route, () =>
        this.operatorDigests.of(written.placedBy, '', job),
      );
      if (placing.accumulators.length > 0) doubt = 'placing its records adds to an accumulator';
    }
    for (const stack = [[root, partition] as const]; stack.length > 0;) {
      const [vertex, own] = stack.pop()!;
      const { operator, source, isBarrier } = vertex;
      const cache =
        vertex === root && isCached
          ? undefined
          : isBarrier
            ? (vertex.cache ??= cacheFor(this.#engine, vertex))
            : vertex.cache;
      if (cache !== undefined) {
        found.inputs.push({
          root: vertex,
          output: cache,
          isCached: true,
          isKeyed: storesByKey(vertex),
          partition: own,
        });
        parts.push('cache');
      } else if (source !== undefined) {
        const shuffle = shuffleOf(vertex);
        const route = await this.#once(job, vertex, async () =>
          this.operatorDigests.of(
            [await shuffle?.route(job), vertex.partitions],
            'the partitions of its shuffle changed',
            job,
          ),
        );
        operatorDigests.add(route);
        if (shuffle === undefined) doubt = 'it reads a page of results';
        else
          found.inputs.push({
            root: source.writer,
            output: source.dataset,
            isCached: false,
            isKeyed: operator.kind === 'stored' && operator.keyed,
            shuffle,
            partition: undefined,
          });
        parts.push([route.digest, own]);
      } else {
        const data = (await vertex.data?.(job))?.(own);
        const feeds = vertex.feeds(own);
        for (const feed of feeds.toReversed()) stack.push(feed);
        if (operator.kind === 'concat') {
          if (feeds.length !== 1) parts.push(feeds.length);
          continue;
        }
        const given =
          operator.kind === 'files'
            ? rangesOf(data as Split, operator.source, found.files)
            : dataOf(operator, data);
        const ofData = given === undefined ? undefined : await this.operatorDigests.of(given, '', job);
        if (ofData !== undefined) operatorDigests.add(withChange(ofData, operator));
        doubt ??= doubtOf(operator, data);
        found.vertices.add(vertex);
        parts.push([
          await add(vertex, operator, own),
          ofData?.digest,
          feeds.length,
          seesPartition(operator) ? own : undefined,
        ]);
      }
    }
    const operators = [...found.operators];
    const [context] = operatorDigests;
    const { common, isRepeatable } = await this.#ofTogether(operators);
    return {
      ...found,
      digest: digestOf([context.digest, parts, common]),
      facts: new Set(Array.from(operatorDigests, ({ facts }) => facts)),
      fetches: new Set([
        ...[...operatorDigests].flatMap(({ fetches }) => fetches),
        ...operators.flatMap(pipesOf),
      ]),
      doubt: doubt ?? [...operatorDigests].find((digested) => digested.doubt)?.doubt,
      isTrivial: operators.every(({ kind }) => AT_HAND.test(kind)),
      isRepeatable,
    };
  }

  /** Tasks with the same placement put the same records in the same buckets. */
  async placementOf(destination: Destination, partition: number, job: Job): Promise<string> {
    if (destination.kind !== 'shuffle') return 'cache';
    const { route, buckets } = destination;
    const { digest, doubt } = await this.#once(job, destination, () =>
      this.operatorDigests.of([route, buckets], '', job),
    );
    if (doubt !== undefined) return randomUUID();
    return route.kind === 'roundRobin' ? `${digest} ${partition}` : digest;
  }

  #once(job: Job, key: unknown, make: () => Promise<OperatorDigest>): Promise<OperatorDigest> {
    const known = this.#ofJobs.get(job) ?? new Map<unknown, Promise<OperatorDigest>>();
    if (!known.has(key)) this.#ofJobs.set(job, known.set(key, make()));
    return known.get(key)!;
  }

  /** What every task depends on. */
  async #ofContext(job: Job): Promise<OperatorDigest> {
    const { shipper, shared, workers, settings } = this.#engine;
    const setups = workers.setups.map(({ id }) => shared.find(id)!.capture!);
    const digested = await this.operatorDigests.of(undefined, '', job, [...setups, ...shipper.typeCaptures]);
    const { locale, timeZone } = new Intl.DateTimeFormat().resolvedOptions();
    const { maxDepth, maxRecordSize, maxLineLength } = settings;
    const facts = Object.entries({
      'the version of tsrdd': [VERSION, FORMAT],
      'the version of Node': THIS_RUNTIME,
      'the time zone': timeZone,
      'the locale': locale,
      'a limit on records': [maxDepth, maxRecordSize, maxLineLength],
    }).map(([name, value]): Fact => ({ digest: digestOf([name, value]), change: `${name} changed` }));
    return {
      ...digested,
      digest: digestOf([digested.digest, facts]),
      facts: [...digested.facts.slice(1), ...facts],
    };
  }

  readonly #together = new Map<string, Promise<{ common: unknown; isRepeatable: boolean }>>();

  /** `common` says which captured objects the steps of one task share. */
  #ofTogether(operators: readonly Operator[]): Promise<{ common: unknown; isRepeatable: boolean }> {
    const { captures } = this.#engine;
    const tickets = [...ticketsIn(operators)].filter((ticket) => captures.captureOf(ticket));
    const hasPipe = operators.some((operator) => pipesOf(operator).length > 0);
    const key = `${hasPipe} ${tickets.map(({ shipped }) => shipped).join()}`;
    const find = async (): Promise<{ common: unknown; isRepeatable: boolean }> => {
      const summaries = await Promise.all(tickets.map((ticket) => analyse(captures, ticket)));
      return {
        common: commonObjects(tickets.map((ticket) => captures.captureOf(ticket))),
        isRepeatable: !hasPipe && summaries.every((summary) => summary.isRepeatable),
      };
    };
    if (!this.#together.has(key)) this.#together.set(key, find());
    return this.#together.get(key)!;
  }
}

/** Without its place in the program, the numbers that the context gave, and whatever only tunes it. */
function argumentsOf(operator: Operator): unknown {
  const rejects = rejectsOf(operator) !== undefined;
  switch (operator.kind) {
    case 'steps':
      return operator.steps.map(({ step }) => ({ ...step, rejects }));
    case 'files':
      return { ...operator.source, paths: 0, minPartitions: 0, recursive: 0, combineFiles: 0, rejects };
    case 'transform':
      return { ...operator.transform, limit: 0, concurrency: 0, rejects };
    case 'summary':
      return { ...operator.summary, takesRows: 0 };
    case 'postgres':
      return operator.kind;
    default:
      return { ...operator, site: 0 };
  }
}

function rejectsOf(operator: Operator): number | undefined {
  const holder =
    operator.kind === 'steps'
      ? operator.steps[0].step
      : operator.kind === 'files'
        ? operator.source
        : operator.kind === 'transform'
          ? operator.transform
          : {};
  return (holder as { rejects?: number }).rejects;
}

function dataOf(operator: Operator, data: unknown): unknown {
  if (operator.kind === 'postgres') return undefined;
  return operator.kind === 'transform' ? (data as CallData | undefined)?.step : data;
}

/** A local path counts from the working folder, so that a project can move, unless the records show it. */
function rangesOf({ ranges }: Split, source: FileSource, files: FileFact[]): unknown {
  const isShown = SHOWS_PATHS.test(source.format) || source.withPath || source.pathField !== undefined;
  return ranges.map(({ path: whole, stamp, ...range }) => {
    const path = isShown || whole.includes('://') ? whole : relative('', whole);
    const state = [path, range.size, stamp?.version, stamp?.modified, stamp?.ends, stamp?.stream];
    files.push({ path: digestOf(path), state: digestOf(state) });
    // `columns` only guides the compiler, and changes with the other files.
    return [state, { ...range, columns: undefined }];
  });
}

function withChange(digested: OperatorDigest, { kind, site }: Operator): OperatorDigest {
  const [own, ...rest] = digested.facts;
  const what = kind === 'records' || kind === 'excerpt' || kind === 'range' ? 'records' : 'partitions';
  const fact = {
    ...own,
    change: `the ${what} of ${formatOrigin(site.origin)} changed`,
    level: what === 'records' ? undefined : 1,
  } as const;
  return { ...digested, facts: [fact, ...rest] };
}

function seesPartition(operator: Operator): boolean {
  if (operator.kind === 'steps') return SEES_PARTITION.test(operator.steps[0].step.kind);
  if (operator.kind === 'summary') return SEES_PARTITION.test(operator.summary.kind);
  if (operator.kind !== 'transform') return false;
  const { transform } = operator;
  return transform.kind === 'calls'
    ? transform.hasContext
    : transform.kind === 'mapPartitions' && transform.withIndex;
}

function doubtOf(operator: Operator, data: unknown): string | undefined {
  if (operator.kind === 'postgres') return 'a database is read afresh in every run';
  if (operator.kind === 'summary' && operator.summary.kind === 'locate') return 'it looks for one record';
  const isUnmarked = ({ stamp }: Split['ranges'][0]): boolean =>
    (stamp?.version ?? stamp?.modified ?? stamp?.stream) === undefined;
  const unmarked = operator.kind === 'files' ? (data as Split).ranges.find(isUnmarked) : undefined;
  return unmarked && `${unmarked.path} has no time or version, so a change to it would not show`;
}

function pipesOf(operator: Operator): string[] {
  const isPipe = operator.kind === 'transform' && operator.transform.kind === 'pipe';
  return isPipe ? [`${formatOrigin(operator.site.origin)} reads another program`] : [];
}
