// A step that is not deterministic gives other records when it is recomputed. Mixing the two would lose some and
// double others, so each stored output and each result remembers which computation of its inputs it came from.
import { TsrddError } from '@tsrdd/api';
import { formatOrigin } from '@tsrdd/api/internal';
import { DETERMINISM_ADVICE, type Digest } from '@tsrdd/stage';

const MOST_NAMED_STEPS = 8;

/** As much of a stage's plan as names it. */
export interface NamedStage {
  readonly label: string;
  steps(): readonly Parameters<typeof formatOrigin>[0][];
}

/** The records of a shuffle, or of one partition of a cache. It lasts through recomputations that give the same. */
export class OutputVersion {
  /** The versions that its tasks read. */
  readonly sources: Set<OutputVersion>;
  wasRead = false;
  /** The stage that changed it, or something that it came from. */
  outdatedBy: NamedStage | undefined;
  /** By bucket. Kept only if readers verify their inputs. */
  #sums: Map<number, number> | undefined;

  constructor(sources?: Iterable<OutputVersion>) {
    this.sources = new Set(sources);
  }

  read(): this {
    this.wasRead = true;
    return this;
  }

  sumOf(bucket: number): number {
    return this.#sums?.get(bucket) ?? 0;
  }

  addSums({ sums }: Digest): void {
    for (const [bucket, sum] of sums) (this.#sums ??= new Map()).set(bucket, (this.sumOf(bucket) + sum) | 0);
  }
}

/** Marks `changed`, and whatever came of it among `versions` and their sources. */
export function outdate(
  changed: OutputVersion,
  culprit: NamedStage,
  versions: Iterable<OutputVersion>,
): void {
  const readers = new Map<OutputVersion, OutputVersion[]>();
  // Both sets grow while they are walked.
  const all = new Set(versions);
  for (const version of all) {
    for (const source of version.sources) {
      all.add(source);
      if (!readers.get(source)?.push(version)) readers.set(source, [version]);
    }
  }
  const outdated = new Set([changed]);
  for (const version of outdated) {
    version.outdatedBy = culprit;
    for (const reader of readers.get(version) ?? []) outdated.add(reader);
  }
}

export class OutdatedResults extends TsrddError {
  constructor(culprit: NamedStage) {
    const steps = [...new Set(culprit.steps().map(formatOrigin))].slice(-MOST_NAMED_STEPS);
    super(
      'NOT_DETERMINISTIC',
      `a step is not deterministic: ${steps.join(', or ')}. What it stored for ${culprit.label} was lost, and came ` +
        `out differently when it was computed again, after some of it had been used. ${DETERMINISM_ADVICE}.`,
    );
  }
}

/** The versions behind the results that an action has received. */
export class Deliveries {
  readonly #versions = new Set<OutputVersion>();
  #changes = 0;

  /** Throws if earlier results cannot stand beside this one. `changes` counts the calls of `outdate` so far. */
  add(versions: readonly OutputVersion[], changes: number): void {
    if (changes !== this.#changes) {
      for (const { outdatedBy } of this.#versions)
        if (outdatedBy !== undefined) throw new OutdatedResults(outdatedBy);
      this.#changes = changes;
    }
    for (const version of versions) this.#versions.add(version);
  }
}
