// Private copies of local inputs, which a split can be read from after its files have been deleted or rewritten.
import * as fs from 'node:fs';
import { join } from 'node:path';
import { peekLocal } from '../fs/local.js';
import { makeDirectory } from '../fs/make-directory.js';
import { schemeOf } from '../fs/paths.js';
import type { Stamp } from '../fs/store.js';
import { localCheckOf, locationOf } from './changes.js';
import type { FileRange, Split } from './splits.js';

/** Of the room in the temporary folder. Spills need the rest. */
const DISK_SHARE = 1 / 4;
/** Each copy may hold a descriptor. */
const MOST_COPIES = 512;

/** Where the bytes of one copy are. */
interface CopyLocation {
  readonly location: string;
  readonly size: number;
  remove(): void;
}

/** It lasts for as long as this object is held. */
interface Copy {
  readonly place: CopyLocation;
  readonly stamp: Stamp;
}

export interface KeptSplits {
  /** The same records, and the same paths in errors, from the copies. Hold this object while tasks read them. */
  at(partition: number): Split;
}

/** The folder through which other processes can open this one's files, if there is one. */
function descriptorFolder(): string | undefined {
  try {
    const folder = `${fs.realpathSync('/proc/self')}/fd`;
    return fs.statSync(folder).uid === process.getuid?.() ? folder : undefined;
  } catch {
    return undefined;
  }
}

/** On Linux the file has no name, so nothing is left of it however the process ends. */
function placeIn(tempDir: string, size: number): CopyLocation {
  const folder = fs.mkdtempSync(join(tempDir, 'tsrdd-kept-'));
  const path = join(folder, 'input');
  const remove = (): void => fs.rmSync(folder, { recursive: true, force: true });
  const descriptors = descriptorFolder();
  if (descriptors === undefined) return { location: path, size, remove };
  try {
    const descriptor = fs.openSync(path, 'wx+', 0o600);
    return { location: `${descriptors}/${descriptor}`, size, remove: () => fs.closeSync(descriptor) };
  } finally {
    remove();
  }
}

function keyOf(file: FileRange): string {
  return JSON.stringify([locationOf(file), file.size, file.stamp]);
}

/** Each file of `splits` once, or undefined unless all are local and would show a change. */
function filesOf(splits: readonly Split[]): Map<string, FileRange> | undefined {
  const ranges = splits.flatMap((split) => split.ranges);
  if (ranges.some(({ path, stamp }) => schemeOf(path) !== undefined || stamp === undefined)) return undefined;
  return new Map(ranges.map((range) => [keyOf(range), range]));
}

/** The copies of one context. Reads of the same state of a file share one. Call `keep` once at a time. */
export class KeptFiles {
  readonly #tempDir: string;
  readonly #copies = new Map<string, WeakRef<Copy>>();
  readonly #places = new Set<CopyLocation>();
  readonly #dropped = new FinalizationRegistry<[string, CopyLocation]>(([key, place]) => {
    if (this.#copies.get(key)?.deref() === undefined) this.#copies.delete(key);
    this.#remove(place);
  });
  #isClosed = false;

  constructor(tempDir: string) {
    this.#tempDir = tempDir;
  }

  /** How many bytes `keep` would copy. Infinity if it cannot. */
  costOf(splits: readonly Split[]): number {
    const files = filesOf(splits);
    if (files === undefined) return Infinity;
    const missing = [...files].filter(([key]) => this.#copies.get(key)?.deref() === undefined);
    const bytes = missing.reduce((sum, [, { size }]) => sum + size, 0);
    const fits = this.#places.size + missing.length <= MOST_COPIES && bytes <= this.#room();
    return fits ? bytes : Infinity;
  }

  /** Undefined if there is no room, or a file cannot be read or is no longer as it was listed. */
  async keep(splits: readonly Split[], checkCancelled: () => void): Promise<KeptSplits | undefined> {
    if (this.costOf(splits) === Infinity) return undefined;
    const copies = new Map<string, Copy>();
    const made: [string, Copy][] = [];
    for (const [key, file] of filesOf(splits)!) {
      checkCancelled();
      const known = this.#copies.get(key)?.deref();
      const copy = known ?? (await this.#copy(file));
      if (copy === undefined) {
        for (const [unused, { place }] of made) {
          this.#copies.delete(unused);
          this.#remove(place);
        }
        return undefined;
      }
      copies.set(key, copy);
      if (known !== undefined) continue;
      made.push([key, copy]);
      this.#copies.set(key, new WeakRef(copy));
      this.#dropped.register(copy, [key, copy.place]);
    }
    const moved = (range: FileRange): FileRange => ({ ...range, stamp: copies.get(keyOf(range))!.stamp });
    return { at: (partition) => ({ ...splits[partition], ranges: splits[partition].ranges.map(moved) }) };
  }

  /** Removes every copy. */
  readonly close = (): void => {
    this.#isClosed = true;
    for (const place of this.#places) this.#remove(place);
  };

  #room(): number {
    try {
      makeDirectory(this.#tempDir);
      const { bavail, bsize } = fs.statfsSync(this.#tempDir);
      const taken = [...this.#places].reduce((sum, { size }) => sum + size, 0);
      return Math.max(0, DISK_SHARE * (bavail * bsize + taken) - taken);
    } catch {
      return 0;
    }
  }

  async #copy(file: FileRange): Promise<Copy | undefined> {
    let place: CopyLocation | undefined;
    try {
      place = placeIn(this.#tempDir, file.size);
      await fs.promises.copyFile(locationOf(file), place.location, fs.constants.COPYFILE_FICLONE);
      // Afterwards, so that a write during the copy shows.
      peekLocal(locationOf(file), localCheckOf(file)!);
      const { identity, version } = peekLocal(place.location, ({ stamp }) => stamp!);
      if (this.#isClosed) throw new Error('The context was stopped.');
      if (this.#places.size === 0) process.on('exit', this.close);
      this.#places.add(place);
      return { place, stamp: { ...file.stamp, identity, version, location: place.location } };
    } catch {
      // A fault in the input is for the task that reads it to report.
      place?.remove();
      return undefined;
    }
  }

  #remove(place: CopyLocation): void {
    if (this.#places.delete(place)) place.remove();
    if (this.#places.size === 0) process.off('exit', this.close);
  }
}
