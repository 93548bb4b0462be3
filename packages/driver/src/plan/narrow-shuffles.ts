// Chooses the shuffles that leave fields out, and widens those that have too few.
import { Needs, scannedInputOf } from '@tsrdd/compiler';
import type { KeptSplits, Split } from '@tsrdd/io';
import type { Engine } from '../engine/engine.js';
import type { Job } from '../scheduler/job.js';
import { allPartitions } from '../scheduler/scheduler.js';
import { commonHeader } from './column-order.js';
import { sourceSize } from './input-size.js';
import { isCached, JobNeeds } from './job-needs.js';
import { costOfKeeping, keepFiles, type Rerun } from './kept-inputs.js';
import { keepCaptures } from './needs.js';
import { fewestNarrowedBytes, holdsRows, unsettledInputs, type Reachable } from './provide-fields.js';
import { shuffleOf, type Shuffle } from './shuffle.js';
import { consumersFirst, stageOf, type Vertex } from './vertex.js';

const WHOLE = Needs.all('the shuffle keeps whole records');
/** For each byte of the driver's heap, a garbage collection takes about as long as copying this many of input, */
const COPIED_PER_COLLECTED = 4;
/** or as the whole rows of this many take to cross a shuffle. */
const CROSSED_PER_COLLECTED = 1 / 4;

/** One job's say in what the shuffles behind `root` hold. */
class Choice {
  /** The shuffles that may still be narrowed, each after those that its stage reads. */
  readonly candidates = new Map<Shuffle, Rerun>();
  /** What each shuffle that stays or becomes narrow holds. */
  readonly narrow = new Map<Shuffle, Needs>();
  /** Those that become whole. */
  whole: Shuffle[] = [];
  readonly #engine: Engine;
  readonly #job: Job;
  readonly #vertices: readonly Vertex[];
  readonly #needs: JobNeeds;
  readonly #fewestBytes: number;

  private constructor(
    engine: Engine,
    job: Job,
    vertices: readonly Vertex[],
    needs: JobNeeds,
    fewestBytes = Infinity,
  ) {
    this.#engine = engine;
    this.#job = job;
    this.#vertices = vertices;
    this.#needs = needs;
    this.#fewestBytes = fewestBytes;
  }

  /** A shuffle is narrowed for files of at least `fewestBytes`, and none at all without that. */
  static async of(engine: Engine, job: Job, root: Vertex, fewestBytes: number | undefined): Promise<Choice> {
    const vertices = consumersFirst([root], unsettledInputs);
    const choice = new Choice(engine, job, vertices, await JobNeeds.of(engine, vertices), fewestBytes);
    const known = new Set(vertices);
    for (const vertex of fewestBytes === undefined ? [] : vertices.toReversed()) {
      const shuffle = shuffleOf(vertex);
      if (!shuffle?.isOpen || !shuffle.holdsValues || isCached(vertex)) continue;
      const stage = stageOf(shuffle.writer);
      const rerun = stage.every((each) => known.has(each)) && (await choice.#rerunOf(shuffle, stage));
      if (rerun) choice.candidates.set(shuffle, rerun);
    }
    await choice.settle();
    return choice;
  }

  /** Undefined unless the stage can be run again unseen. */
  async #rerunOf({ placedBy, combiner }: Shuffle, stage: readonly Vertex[]): Promise<Rerun | undefined> {
    const operators = stage.map(({ operator }) => operator);
    const summaries = this.#needs.summariesIn([operators, placedBy, combiner]);
    if (stage.some(isCached) || operators.some(({ kind }) => kind === 'transform' || kind === 'postgres'))
      return undefined;
    if (!summaries.every(({ isRepeatable }) => isRepeatable) || !keepCaptures(summaries)) return undefined;
    const files = new Map<Vertex, Split[]>();
    let bytes = 0;
    for (const vertex of stage) {
      if (vertex.operator.kind !== 'files') continue;
      files.set(vertex, allPartitions(vertex).map(await vertex.data!(this.#job)) as Split[]);
      bytes += await sourceSize(vertex, this.#job);
    }
    return { stage, files, bytes };
  }

  /** Finds what each shuffle holds, and drops the candidates that would gain nothing. */
  async settle(): Promise<void> {
    for (let before = -1; before !== this.candidates.size;) {
      before = this.candidates.size;
      this.#walk();
      for (const [shuffle, rerun] of this.candidates) {
        if (await this.#gains(shuffle, rerun)) continue;
        this.candidates.delete(shuffle);
        this.narrow.delete(shuffle);
      }
    }
  }

  #walk(): void {
    this.narrow.clear();
    const found = this.#needs.walk(this.#vertices, [[this.#vertices[0], WHOLE]], (shuffle, needs) => {
      const held = shuffle.narrowing?.needs;
      if (held?.covers(needs)) {
        this.candidates.delete(shuffle);
        return void this.narrow.set(shuffle, held);
      }
      const grows = !shuffle.isOpen && shuffle.mayStayNarrow && !isWholeValue(needs);
      if (!this.candidates.has(shuffle) && !grows) return WHOLE;
      this.narrow.set(shuffle, needs.add(held));
      return needs;
    });
    this.whole = this.#vertices
      .filter((vertex) => found.has(vertex))
      .flatMap((vertex) => shuffleOf(vertex) ?? [])
      .filter((shuffle) => !this.narrow.has(shuffle));
  }

  /** Whether whole records would take more from a file, or from a narrow shuffle, than it would otherwise have to. */
  async #gains(shuffle: Shuffle, { stage, bytes }: Rerun): Promise<boolean> {
    const needs = this.narrow.get(shuffle);
    if (needs === undefined) return false;
    const inStage = (asked: Needs): Map<Vertex, Needs> =>
      this.#needs.walk(stage, [[shuffle.writer, asked]], () => undefined);
    const [less, all] = [inStage(needs), inStage(WHOLE)];
    for (const vertex of stage) {
      const earlier = shuffleOf(vertex);
      if (earlier && this.narrow.get(earlier)?.covers(all.get(vertex)!) === false) return true;
      const isWanted = holdsRows(vertex) && bytes >= this.#fewestBytes;
      if (
        isWanted &&
        typeof all.get(vertex)!.ofRow() === 'string' &&
        (await leavesOut(vertex, less.get(vertex)!))
      )
        return true;
    }
    return false;
  }

  /** The candidates that a job over one of `roots` may need more of. */
  async exposedBy(roots: readonly Vertex[]): Promise<Set<Shuffle>> {
    const leading = new Set<Vertex>();
    for (const vertex of consumersFirst(roots, unsettledInputs).reverse()) {
      const shuffle = shuffleOf(vertex);
      if ((shuffle && this.candidates.has(shuffle)) || unsettledInputs(vertex).some((it) => leading.has(it)))
        leading.add(vertex);
    }
    const vertices = [...leading].reverse();
    const exposed = new Set<Shuffle>();
    (await JobNeeds.of(this.#engine, vertices, true)).walk(
      vertices,
      roots.map((root) => [root, WHOLE]),
      (shuffle, needs) => {
        if (this.narrow.get(shuffle)?.covers(needs)) return undefined;
        exposed.add(shuffle);
        return WHOLE;
      },
    );
    return exposed;
  }
}

function isWholeValue(needs: Needs): boolean {
  return (needs.isPair ? needs.of('1') : needs)?.whole !== undefined;
}

/** Whether rows of these files can be built with only what is needed, and may have more. */
async function leavesOut({ operator, node }: Vertex, needs: Needs): Promise<boolean> {
  const fields = needs.ofRow();
  if (operator.kind !== 'files' || typeof fields === 'string') return false;
  if (!operator.storesColumns && typeof scannedInputOf(operator.source) === 'string') return false;
  const names = operator.columns?.map(({ name }) => name) ?? (node && (await commonHeader(node)));
  return names?.some((name) => !fields.includes(name)) ?? true;
}

/** Without `reachable`, no shuffle becomes narrow. */
export async function narrowShuffles(
  engine: Engine,
  job: Job,
  root: Vertex,
  reachable: Reachable | undefined,
): Promise<void> {
  const fewestBytes = reachable && fewestNarrowedBytes(engine.settings);
  const choice = await Choice.of(engine, job, root, fewestBytes);
  const { candidates } = choice;
  const roots = repaysCollection(engine, [...candidates.values()]) ? await reachable!() : undefined;
  const kept = new Map<Shuffle, ReadonlyMap<Vertex, KeptSplits>>();
  for (let before = -1; before !== candidates.size;) {
    before = candidates.size;
    const exposed = roots && (await choice.exposedBy(roots));
    for (const [shuffle, rerun] of candidates) {
      if (kept.has(shuffle) || exposed?.has(shuffle) === false) continue;
      const copies = await keepFiles(engine, job, rerun);
      if (copies === undefined) candidates.delete(shuffle);
      else kept.set(shuffle, copies);
    }
    if (before !== candidates.size) await choice.settle();
  }
  // All at once: a shuffle may be relied on only if those behind it have been provided for.
  for (const shuffle of choice.whole) shuffle.widen();
  for (const [shuffle, needs] of choice.narrow) {
    if (candidates.has(shuffle)) shuffle.narrowing = { needs, kept: kept.get(shuffle) };
    else if (needs !== shuffle.narrowing?.needs) shuffle.widen(needs);
  }
}

/** A collection may show that nothing need be kept. */
function repaysCollection(engine: Engine, reruns: readonly Rerun[]): boolean {
  // The choice must be the same in every run.
  if (engine.settings.resume !== undefined) return reruns.length > 0;
  const saved = reruns.reduce((sum, rerun) => {
    const cost = costOfKeeping(engine, rerun);
    return sum + (cost === Infinity ? rerun.bytes / CROSSED_PER_COLLECTED : cost / COPIED_PER_COLLECTED);
  }, 0);
  return saved > 0 && saved > process.memoryUsage().heapUsed;
}

/** As if the program held every RDD. */
export async function previewNarrowing(engine: Engine, job: Job, root: Vertex): Promise<Map<Shuffle, Needs>> {
  const choice = await Choice.of(engine, job, root, 0);
  for (const [shuffle, rerun] of choice.candidates)
    if (costOfKeeping(engine, rerun) === Infinity) choice.candidates.delete(shuffle);
  await choice.settle();
  return choice.narrow;
}
