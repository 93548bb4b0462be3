// An inner join of two shuffles computes one side first. If that is small, the other drops the pairs that cannot match.
// The filters are a dataset that its tasks read, so they are lost, recomputed and outdated as any input is.
import type { Engine } from '../engine/engine.js';
import type { Dataset } from '../scheduler/dataset.js';
import type { Job } from '../scheduler/job.js';
import { summaryOf } from './common-vertices.js';
import { inputSize } from './input-size.js';
import { planStage, type KeyFilters } from './stages.js';
import { once, type Vertex } from './vertex.js';
import { mayReshape } from './reuse.js';

/** Unless `optimize` is set, a side with less input is over before a filter would pay. */
const FEWEST_FILTERED_BYTES = 8 * 2 ** 20;
/** The right side goes first, as it is the one that a join indexes, unless it has this many times the left's input. */
const LOPSIDED = 8;
/** The other side is small if the filtered one has this much input for each of its records. */
const INPUT_PER_RECORD = 256;
/** The most that a filter takes for a record. Every task of the filtered side reads all of them. */
const FILTER_BYTES_PER_RECORD = 4;
const MEMORY_SHARE = 1 / 32;
/** With room for a record's header. */
const SMALLEST_FILTER_BYTES = 64;

export class JoinFilter {
  /** The vertices that read the left and right shuffles. Without both, nothing is filtered. */
  sides: readonly Vertex[] | undefined;
  readonly #engine: Engine;
  readonly #choice = once((job) => this.#choose(job));
  /** Fixed by the first job, since an output that is computed again must have the same records. */
  readonly #filters = once((job) => this.#build(job));

  constructor(engine: Engine) {
    this.#engine = engine;
  }

  /** What the stage that writes `side` should filter by. It may first wait for the other side. */
  async of(side: number, job: Job): Promise<KeyFilters | undefined> {
    return (await this.#choice(job))?.side === side ? this.#filters(job) : undefined;
  }

  /** The side that may be filtered, and the size of its input. */
  async #choose(job: Job): Promise<{ side: number; bytes: number } | undefined> {
    const { optimize } = this.#engine.settings;
    if (this.sides === undefined || !mayReshape(this.#engine.settings)) return undefined;
    const sizes = await Promise.all(this.sides.map(({ source }) => inputSize(source!.writer, job)));
    const side = sizes[1] > LOPSIDED * sizes[0] ? 1 : 0;
    return sizes[side] >= (optimize ? INPUT_PER_RECORD : FEWEST_FILTERED_BYTES)
      ? { side, bytes: sizes[side] }
      : undefined;
  }

  async #build(job: Job): Promise<KeyFilters | undefined> {
    const { scheduler, settings } = this.#engine;
    const { side, bytes } = (await this.#choice(job))!;
    const other = this.sides![1 - side];
    await scheduler.complete(job, other.source!.dataset);
    const { records } = other.source!.dataset.size;
    const filterBytes = FILTER_BYTES_PER_RECORD * records + SMALLEST_FILTER_BYTES * other.partitions;
    const tasks = this.sides![side].source!.writer.partitions;
    const pays = bytes >= Math.max(INPUT_PER_RECORD * records, filterBytes * tasks);
    const fits = filterBytes <= Math.min(settings.memory * MEMORY_SHARE, settings.maxRecordSize);
    return pays && fits ? { dataset: this.#filtersOf(other), records } : undefined;
  }

  /** A shuffle into one bucket, with a record from each partition of `side`. */
  #filtersOf(side: Vertex): Dataset {
    const engine = this.#engine;
    const { site } = side.operator;
    const filters = summaryOf(side, { kind: 'keyFilter' }, site);
    const destination = { kind: 'shuffle', route: { kind: 'roundRobin' }, buckets: 1, site } as const;
    const dataset: Dataset = engine.scheduler.dataset({
      kind: 'shuffle',
      partitions: side.partitions,
      buckets: 1,
      plan: (job) => planStage(engine, job, filters, destination, dataset),
    });
    return dataset;
  }
}
