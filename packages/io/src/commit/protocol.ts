import { mapConcurrently } from '../concurrently.js';
import type { Store } from '../fs/store.js';
import type { Claim } from './claim.js';
import type { CommitRecord, Intent } from './record.js';

/** A complete file that only the job's commit can make visible. */
export interface StagedFile {
  /** Relative to the output directory. */
  readonly name: string;
  readonly size: number;
  /** Where it is for now, unless it has the `receipt` of an upload to its final place. */
  readonly path: string;
  readonly receipt: unknown;
}

/** What a commit does to a directory. */
export interface Change {
  /** The manifest comes first. */
  readonly files: readonly StagedFile[];
  /** If set, only these folders go, with the old manifest, and the rest of the directory stays. */
  readonly removing?: readonly string[];
}

/** A directory, and the claim under which it is changed. */
export interface Site {
  readonly store: Store;
  readonly directory: string;
  readonly claim: Claim;
}

/** A commit that is ready to begin. Nothing has been changed outside the job's folder. */
export interface Prepared {
  readonly intent: Intent;
  /** Puts every new file but `_SUCCESS` in place, and loses no old one. */
  replace(): Promise<void>;
}

/** How one kind of store exchanges a directory's contents. `finish` and `undo` may be stopped and begun again. */
export interface Protocol {
  prepare(site: Site, folder: string, change: Change): Promise<Prepared>;
  /** Keeps the record's writer, should it be alive, from going on. Resolves to where its folder then is. */
  fence(site: Site, folder: string): Promise<string>;
  finish(site: Site, record: CommitRecord): Promise<void>;
  undo(site: Site, record: CommitRecord): Promise<void>;
}

/** Takes a step for each item, a few at a time, for as long as the claim holds. */
export async function stepThrough<T>(
  { claim }: Site,
  items: readonly T[],
  step: (item: T) => Promise<unknown>,
): Promise<void> {
  await mapConcurrently(items, async (item) => {
    await claim.hold();
    await step(item);
  });
}
