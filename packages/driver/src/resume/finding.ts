// What looking a task up in the resume folder comes to.
import type { Needs } from '@tsrdd/compiler';
import type { ResumeFolder } from '@tsrdd/io';
import { changesIn, type Fact } from './facts.js';
import type { Fingerprint } from './fingerprints.js';
import type { KeptTask, Reusable } from './kept-task.js';

/** What is known of some records without computing them. */
export interface Knowledge {
  /** The fingerprint of all the work behind them. It is the same in every run of one program on one input. */
  readonly lineage: string;
  /** Tells them from another run's, if a step is random. Undefined until they are computed, if nothing usable is kept. */
  readonly content: string | undefined;
  /** They can never be reused. */
  readonly isDoubted: boolean;
}

/** A task, as far as it can be told now. */
export interface Finding extends Knowledge {
  readonly fingerprint: Fingerprint;
  /** Absent if nothing is kept of it, or if its inputs must be computed first. */
  readonly kept?: KeptTask;
  readonly reusable?: Reusable;
  /** It has an entry, but for other fields than this run needs. */
  readonly lacksFields?: boolean;
  /** The lineages of its inputs. */
  readonly inputs: readonly string[];
}

/** `finding`, without an entry whose records lack some of `needs`. */
export async function serving(finding: Finding, needs: Needs | undefined): Promise<Finding> {
  const held = finding.reusable?.entry.facts.needs;
  if (held === undefined) return finding;
  const serves = needs !== undefined && new (await import('@tsrdd/compiler')).Needs().add(held).covers(needs);
  return serves ? finding : { ...finding, reusable: undefined, lacksFields: true };
}

/** Why some tasks of a stage are not reused. */
export async function reasonsForMisses(all: readonly Finding[], folder: ResumeFolder): Promise<string[]> {
  const missed = all.filter(({ reusable, fingerprint }) => !reusable && !fingerprint.isTrivial);
  const doubted = missed.find(({ isDoubted }) => isDoubted);
  if (doubted !== undefined) return [doubted.fingerprint.doubt ?? 'an earlier stage is never reused'];
  if (missed.length === 0) return [];
  if (missed.every(({ lacksFields }) => lacksFields)) return ['a later step reads fields that were not kept'];
  const fingerprints = all.map(({ fingerprint }) => fingerprint);
  const facts: Fact[] = [...new Set(fingerprints.flatMap((each) => [...each.facts]))].flat();
  for (const digest of new Set(all.flatMap(({ inputs }) => inputs)))
    facts.push({ digest, change: 'an earlier stage changed' });
  const files = new Map(fingerprints.flatMap((each) => each.files.map((file) => [file.path, file])));
  const operations = new Set(
    fingerprints.flatMap(({ operators }) =>
      Array.from(operators, ({ kind, site }) => `${kind} ${site.origin.operation}`),
    ),
  );
  const changes = await changesIn(folder, [...operations], facts, [...files.values()]);
  return changes.length > 0 ? changes : ['no earlier run finished them, or what it kept is gone'];
}
