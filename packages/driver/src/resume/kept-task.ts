// One task's entry in the resume folder.
import type { Entry, EntryWriter, ResumeFolder } from '@tsrdd/io';
import type { Keeper, KeptPiece, Rejections, TaskEffects, Update } from '@tsrdd/stage';
import type { Engine } from '../engine/engine.js';
import { digestOf } from './digest.js';
import type { Fingerprint, Place } from './fingerprints.js';

/** What an entry says besides its pieces. Places and accumulators are indexes into the task's fingerprint. */
interface Facts {
  /** The first pieces are records, as blocks of a table. Each of the rest is a block of rejects. */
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
  readonly #engine: Engine;
  readonly #folder: ResumeFolder;
  readonly #places: readonly Place[];
  readonly #isRepeatable: boolean;
  readonly #whereabouts: string;
  /** By attempt. Undefined once it has been given up. */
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
      Array.from(fingerprint.vertices, ({ operator }) => operator.site.origin),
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

  async piece(index: number): Promise<KeptPiece | undefined> {
    const entry = this.#reusable?.entry;
    if (entry === undefined) return undefined;
    const { recordPieces } = entry.facts;
    const bytes = index < recordPieces ? await this.#folder.piece(entry, index) : new Uint8Array(0);
    if (bytes === undefined) this.#reusable = undefined;
    return bytes && { bytes, isLast: index + 1 >= recordPieces };
  }

  async add(piece: Uint8Array, attempt: AbortSignal): Promise<void> {
    const writer = await this.#writerOf(attempt);
    if (writer && !(await this.#folder.add(writer, piece)))
      this.#writers.set(attempt, Promise.resolve(undefined));
  }

  async close(effects: TaskEffects, attempt: AbortSignal): Promise<string | undefined> {
    const recordPieces = (await this.#writerOf(attempt))?.pieces.length ?? 0;
    for (const { blocks } of effects.rejections)
      for (const [, block] of blocks)
        await this.add(typeof block === 'number' ? this.#engine.rejects.block(block) : block, attempt);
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
    const placeOf = (step: number, partition: number, has: (place: Place) => boolean): number =>
      this.#places.findIndex((place) => place.step === step && place.partition === partition && has(place));
    const facts = {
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
