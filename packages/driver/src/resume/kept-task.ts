// One task's entry in the resume folder.
import type { Needs } from '@tsrdd/compiler';
import type { Entry, EntryWriter, ResumeFolder } from '@tsrdd/io';
import type { Keeper, Rejections, TaskEffects, Update } from '@tsrdd/stage';
import type { Engine } from '../engine/engine.js';
import { digestOf } from './digest.js';
import type { Fingerprint, OperatorInTask } from './fingerprints.js';

/** How a task's records lie in its entry. The entry's name does not cover that. */
export interface Arrangement {
  /** As `Fingerprints.placementOf` gives it. Undefined if the task stores no blocks. */
  readonly placement: string | undefined;
  /** What its records serve, if they are not whole. In an entry, it has no methods. */
  readonly needs: Needs | undefined;
}

/** What an entry says besides its pieces. Places and accumulators are indexes into the task's fingerprint. */
interface Facts extends Arrangement {
  /** The first pieces are records. Each of the rest is a block of rejects. */
  readonly recordPieces: number;
  readonly updates: readonly (readonly [place: number, accumulator: number, value: Uint8Array])[];
  readonly rejections: readonly (readonly [place: number, got: number, recordsOfBlocks: readonly number[]])[];
  readonly warnings: readonly string[];
  readonly keyTypes: TaskEffects['keyTypes'];
  /** Rejects and warnings name lines and files, so an entry that has any holds only while those stay. */
  readonly whereabouts: string | undefined;
}

/** What reusing an entry counts again. */
export interface Reusable {
  readonly entry: Entry<Facts>;
  readonly updates: readonly Update[];
  readonly rejections: readonly Rejections[];
}

/** The entry of one name. The name covers the task's fingerprint, and the contents of all that it reads. */
export class KeptTask implements Keeper {
  readonly name: string;
  /** Of the entry that it writes. Set it before the task starts. */
  arrangement: Arrangement = { placement: undefined, needs: undefined };
  readonly #engine: Engine;
  readonly #folder: ResumeFolder;
  readonly #places: readonly OperatorInTask[];
  readonly #isRepeatable: boolean;
  readonly #whereabouts: string;
  /** By attempt, once its pieces so far are written. Undefined once it has been given up. */
  readonly #writers = new WeakMap<AbortSignal, Promise<EntryWriter | undefined>>();
  #reusable: Reusable | undefined;

  constructor(name: string, fingerprint: Fingerprint, folder: ResumeFolder, engine: Engine) {
    this.name = name;
    this.#engine = engine;
    this.#folder = folder;
    this.#places = fingerprint.places;
    this.#isRepeatable = fingerprint.isRepeatable;
    this.#whereabouts = digestOf([
      process.cwd(),
      Array.from(fingerprint.operators, ({ site }) => site.origin),
    ]);
  }

  /** What tells its records from those of another run of a random step. Only a repeatable task's is known with no entry. */
  contentOf(entry: Entry<Facts> | undefined): string | undefined {
    if (this.#isRepeatable) return this.name;
    return (
      entry &&
      digestOf([this.name, entry.pieces.slice(0, entry.facts.recordPieces).map(({ digest }) => digest)])
    );
  }

  async find(): Promise<Reusable | undefined> {
    if (this.#reusable !== undefined) return this.#reusable;
    const entry = await this.#folder.read<Facts>(this.name);
    if (entry === undefined || (entry.facts.whereabouts ?? this.#whereabouts) !== this.#whereabouts)
      return undefined;
    const rejections: Rejections[] = [];
    let piece = entry.facts.recordPieces;
    for (const [place, got, recordsOfBlocks] of entry.facts.rejections) {
      const blocks: [number, number][] = [];
      for (const records of recordsOfBlocks) {
        const block = await this.#folder.piece(entry, piece++);
        if (block === undefined) return undefined;
        blocks.push([records, this.#engine.rejects.keep(block)]);
      }
      const { rejects, step, partition } = this.#places[place];
      rejections.push({ rejects: rejects!, step: step!, partition, got, blocks });
    }
    const updates = entry.facts.updates.map(([place, accumulator, value]): Update => {
      const { accumulators, step, partition } = this.#places[place];
      return [accumulators[accumulator], step!, partition, value];
    });
    return (this.#reusable = { entry, updates, rejections });
  }

  get isFound(): boolean {
    return this.#reusable !== undefined;
  }

  async piece(index: number): Promise<Uint8Array | undefined> {
    const entry = this.#reusable?.entry;
    if (entry === undefined) return undefined;
    const bytes = await this.#folder.piece(entry, index);
    if (bytes === undefined) this.#reusable = undefined;
    return bytes;
  }

  async add(index: number, piece: Uint8Array, attempt: AbortSignal): Promise<void> {
    const added = this.#writerOf(attempt).then(async (writer) => {
      if (writer?.pieces.length === index)
        return (await this.#folder.add(writer, piece)) ? writer : undefined;
      await writer?.abort().catch(() => {});
      return undefined;
    });
    this.#writers.set(attempt, added);
    await added;
  }

  async close(effects: TaskEffects, attempt: AbortSignal): Promise<string | undefined> {
    const recordPieces = (await this.#writerOf(attempt))?.pieces.length ?? 0;
    const blocks = effects.rejections.flatMap((rejections) => rejections.blocks);
    for (const [index, [, block]] of blocks.entries())
      await this.add(
        recordPieces + index,
        typeof block === 'number' ? this.#engine.rejects.block(block) : block,
        attempt,
      );
    const writer = await this.#writerOf(attempt);
    this.#writers.set(attempt, Promise.resolve(undefined));
    const facts = this.#factsOf(recordPieces, effects);
    if (facts === undefined) await writer?.abort().catch(() => {});
    const entry = writer && facts && (await this.#folder.close(writer, facts));
    this.#reusable = undefined;
    return this.contentOf(entry);
  }

  #writerOf(attempt: AbortSignal): Promise<EntryWriter | undefined> {
    if (!this.#writers.has(attempt)) {
      this.#writers.set(attempt, this.#folder.create(this.name));
      attempt.addEventListener(
        'abort',
        () =>
          void this.#writers
            .get(attempt)!
            .then((writer) => writer?.abort())
            .catch(() => {}),
      );
    }
    return this.#writers.get(attempt)!;
  }

  /** Undefined if an update cannot be told to belong to one of its operators, as when a record's class makes it. */
  #factsOf(
    recordPieces: number,
    { updates, rejections, warnings, keyTypes }: TaskEffects,
  ): Facts | undefined {
    const placeOf = (step: number, partition: number, has: (place: OperatorInTask) => boolean): number =>
      this.#places.findIndex((place) => place.step === step && place.partition === partition && has(place));
    const facts = {
      placement: this.arrangement.placement,
      needs: structuredClone(this.arrangement.needs),
      recordPieces,
      keyTypes,
      updates: updates.map(([id, step, partition, value]) => {
        const place = placeOf(step, partition, ({ accumulators }) => accumulators.includes(id));
        return [place, this.#places[place]?.accumulators.indexOf(id), value] as const;
      }),
      rejections: rejections.map(({ rejects, step, partition, got, blocks }) => {
        return [
          placeOf(step, partition, (place) => place.rejects === rejects),
          got,
          blocks.map(([records]) => records),
        ] as const;
      }),
      warnings,
      whereabouts:
        warnings.length > 0 || rejections.some(({ blocks }) => blocks.length > 0)
          ? this.#whereabouts
          : undefined,
    };
    return [...facts.updates, ...facts.rejections].some(([place]) => place < 0) ? undefined : facts;
  }
}
