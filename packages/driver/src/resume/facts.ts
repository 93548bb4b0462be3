// Says why tasks were not reused. Each run notes the digests of its stages' facts; a fact that is new has changed.
import type { ResumeFolder } from '@tsrdd/io';
import { digestOf } from './digest.js';

/** One thing that a fingerprint covers. */
export interface Fact {
  readonly digest: string;
  /** What to say if it is new. */
  readonly change: string;
  /** It changes along with others, so it is told only if none of a lower level has. */
  readonly level?: 1 | 2;
}

export interface FileFact {
  readonly path: string;
  readonly state: string;
}

const MOST_NOTED = 20_000;
const MOST_REASONS = 3;
/** The notes that this run has begun. */
const firstMet = new WeakMap<ResumeFolder, Set<string>>();
const short = (digest: string): string => digest.slice(0, 12);

/** Notes the facts of a stage whose steps are `operations`, and returns what is new among them. */
export async function changesIn(
  folder: ResumeFolder,
  operations: readonly string[],
  facts: Iterable<Fact>,
  files: readonly FileFact[],
): Promise<string[]> {
  const name = `${digestOf(['facts', operations])}.note`;
  const earlier = (await folder.read<string[]>(name))?.facts;
  if (!firstMet.has(folder)) firstMet.set(folder, new Set());
  if (earlier === undefined) firstMet.get(folder)!.add(name);
  const known = new Set(earlier);
  const isNew = (digest: string): boolean => !known.has(short(digest));
  const all = [...facts];
  const changed = all.filter(({ digest }) => isNew(digest));
  const [added, rewritten] = [
    files.filter(({ path }) => isNew(path)),
    files.filter(({ path, state }) => !isNew(path) && isNew(state)),
  ];
  if (changed.length + added.length + rewritten.length === 0) return [];
  const digests = [
    ...all.map(({ digest }) => digest),
    ...files.flatMap(({ path, state }) => [path, state]),
  ].map(short);
  await folder.write(
    name,
    [...new Set([...digests, ...known])].slice(0, Math.max(MOST_NOTED, digests.length)),
  );
  if (firstMet.get(folder)!.has(name)) return ['no earlier run had these steps'];

  const ofFiles = (
    some: readonly FileFact[],
    singular: string,
    plural: string,
  ): Pick<Fact, 'change' | 'level'>[] =>
    some.length === 0
      ? []
      : [
          {
            change: `${some.length} of ${files.length} file${files.length === 1 ? '' : 's'} ${some.length === 1 ? singular : plural}`,
          },
        ];
  const changes = [
    ...changed,
    ...ofFiles(added, 'is new', 'are new'),
    ...ofFiles(rewritten, 'has changed', 'have changed'),
  ];
  const lowest = changes.reduce((least, { level = 0 }) => Math.min(least, level), Infinity);
  return [...new Set(changes.filter(({ level = 0 }) => level === lowest).map(({ change }) => change))].slice(
    0,
    MOST_REASONS,
  );
}
