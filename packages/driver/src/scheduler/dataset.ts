import type { StageOutput, StoredOutput } from '@tsrdd/api';
import type { Digest, Expected } from '@tsrdd/stage';
import { BucketSizes, type Size } from './bucket-sizes.js';
import { OutputVersion } from './output-version.js';
import type { Job } from './job.js';
import { BackendResource } from './lease.js';
import type { StagePlan } from './stage-plan.js';

export interface DatasetRecipe extends Omit<StageOutput, 'dataset'> {
  readonly partitions: number;
  /** The stage that writes it. */
  plan(job: Job): Promise<StagePlan>;
  /** Hears why that stage failed, and may throw another error in its place. */
  readonly onFailure?: (error: unknown) => void;
}

export interface DatasetOwner {
  nextId(): number;
  release(id: number): void;
  /** The datasets that may have blocks in the backend. */
  readonly stored: Set<Dataset>;
  /** The backend may recompute an output without a word, so readers must check what they get. */
  readonly verifiesInputs: boolean;
}

/** Every reader of a shuffle reads all of its outputs, so they have one version. */
const WHOLE = -1;

const MOST_TYPES = 64;

/** A shuffle or a cache: where the output of each partition is. It keeps nothing for each bucket of each output, so it stays small. */
export class Dataset extends BackendResource {
  readonly recipe: DatasetRecipe;
  /** Settles when the job that is writing it stops doing so. */
  writing: Promise<unknown> | undefined;
  /** If its stage reads a database: the version of the snapshots that all its outputs come from. */
  snapshot: object | undefined;
  /** The types of a sample of its records, as JSON, and how many had each. */
  readonly types = new Map<string, number>();
  readonly #owner: DatasetOwner;
  readonly #outputs = new Map<number, readonly [StoredOutput]>();
  /** These two outlast the outputs, to be compared with those that replace them. */
  readonly #versions = new Map<number, OutputVersion>();
  readonly #digests = new Map<number, number>();
  readonly #sizes = new Map<number, Size>();
  #buckets: BucketSizes | undefined;
  #all: readonly StoredOutput[] | undefined;
  #id: number | undefined;

  constructor(recipe: DatasetRecipe, owner: DatasetOwner) {
    super();
    this.recipe = recipe;
    this.#owner = owner;
  }

  /** A dataset that was freed is written again under a new id. */
  get id(): number {
    if (this.#id !== undefined) return this.#id;
    this.#owner.stored.add(this);
    return (this.#id = this.#owner.nextId());
  }

  get isComplete(): boolean {
    return this.#outputs.size === this.recipe.partitions;
  }

  /** Of all that has been written. */
  get size(): Size {
    const total = { records: 0, bytes: 0 };
    for (const { records, bytes } of this.#sizes.values()) {
      total.records += records;
      total.bytes += bytes;
    }
    return total;
  }

  /** What a reader of `bucket` finds, once that is written. */
  sizeOf(bucket: number, partition: number | undefined): Size {
    const size = partition === undefined ? this.#buckets?.sizeOf(bucket) : this.#sizes.get(partition);
    return size ?? { records: 0, bytes: 0 };
  }

  /** Of a shuffle: roughly how many records each output has in `bucket`. */
  sharesOf(bucket: number): number[] {
    return this.#buckets?.sharesOf(bucket) ?? [];
  }

  noteSize(partition: number, size: Size): void {
    this.#sizes.set(partition, size);
  }

  noteTypes(types: readonly (readonly [type: string, samples: number])[]): void {
    for (const [type, samples] of types)
      if (this.types.has(type) || this.types.size < MOST_TYPES)
        this.types.set(type, (this.types.get(type) ?? 0) + samples);
  }

  has(partition: number): boolean {
    return this.#outputs.has(partition);
  }

  /** The output of one partition, or of them all. Undefined if any is missing. */
  outputs(partition: number | undefined): readonly StoredOutput[] | undefined {
    if (partition !== undefined) return this.#outputs.get(partition);
    if (!this.isComplete) return undefined;
    return (this.#all ??= Array.from({ length: this.#outputs.size }, (_, i) => this.#outputs.get(i)![0]));
  }

  get versions(): Iterable<OutputVersion> {
    return this.#versions.values();
  }

  versionOf(partition: number | undefined): OutputVersion {
    const key = this.#keyOf(partition);
    if (this.#versions.get(key)?.outdatedBy !== undefined) this.#forget(key);
    let version = this.#versions.get(key);
    if (version === undefined) this.#versions.set(key, (version = new OutputVersion()));
    return version;
  }

  /** What a reader of `bucket` must find. */
  expected(bucket: number, partition: number | undefined): Expected {
    const sum = this.versionOf(partition).sumOf(bucket);
    return [sum, this.id, partition ?? 0, partition === undefined ? this.recipe.partitions : 1];
  }

  /**
   * Returns the version that the output contradicts, if a task has read that one. It is compared with the one that it
   * replaces; if there was none, the caller says whether it `isUnexpected`.
   */
  add(
    output: StoredOutput,
    digest: Digest,
    sources: readonly OutputVersion[],
    isUnexpected = false,
  ): OutputVersion | undefined {
    const { partition } = output;
    const { verifiesInputs } = this.#owner;
    const key = this.#keyOf(partition);
    const earlier = this.versionOf(partition);
    const { total } = digest;
    const differs = this.#digests.has(partition) ? this.#digests.get(partition) !== total : isUnexpected;
    // One output's share cannot be taken out of the sums, so they start again.
    if (differs && (verifiesInputs || key !== WHOLE)) this.#forget(key);
    else if (differs && earlier.wasRead) this.#versions.set(key, new OutputVersion(earlier.sources));

    const version = this.versionOf(partition);
    for (const source of sources) version.sources.add(source);
    if (!this.#digests.has(partition)) {
      if (verifiesInputs) version.addSums(digest);
      else if (key === WHOLE) (this.#buckets ??= new BucketSizes(this.recipe)).add(partition, digest);
    }
    this.#digests.set(partition, total);
    this.#outputs.set(partition, [output]);
    this.#all = undefined;
    return differs && earlier.wasRead ? earlier : undefined;
  }

  /** Loses the outputs that were computed from records which have since changed. */
  loseOutdated(): void {
    for (const [key, { outdatedBy }] of this.#versions) if (outdatedBy !== undefined) this.#forget(key);
  }

  #keyOf(partition: number | undefined): number {
    return this.recipe.kind === 'shuffle' ? WHOLE : partition!;
  }

  #forget(key: number): void {
    for (const byPartition of [this.#versions, this.#digests, this.#outputs]) {
      if (key === WHOLE) byPartition.clear();
      else byPartition.delete(key);
    }
    this.#all = this.#buckets = undefined;
  }

  /** Does nothing if the partition has been written again since. */
  lose(output: StoredOutput): void {
    if (this.#outputs.get(output.partition)?.[0] !== output) return;
    this.#outputs.delete(output.partition);
    this.#all = undefined;
  }

  loseAll(): void {
    this.#outputs.clear();
    this.#all = this.snapshot = undefined;
  }

  /** Returns the partitions to write in `snapshot`: those that are `missing`, and any that came from another. */
  moveTo(snapshot: object, missing: readonly number[]): readonly number[] {
    const older = this.snapshot === snapshot ? [] : [...this.#outputs.keys()];
    if (older.length > 0) this.loseAll();
    this.snapshot = snapshot;
    return [...new Set([...older, ...missing])].sort((a, b) => a - b);
  }

  loseWorker(worker: string): void {
    for (const [output] of this.#outputs.values()) if (output.worker === worker) this.lose(output);
  }

  protected free(): void {
    if (this.#id === undefined) return;
    this.#owner.stored.delete(this);
    this.#owner.release(this.#id);
    this.loseAll();
    this.#id = undefined;
  }
}
