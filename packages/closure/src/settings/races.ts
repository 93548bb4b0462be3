// Settings are read after an action's call has returned, and on sync tasks share the program's own packages. So what
// a task sees of a setting that changes before its job ends depends on timing and on the backend.
import { util } from '../runtime/node.js';
import type { Difference } from './comparison.js';

/** What was set. The items of a map or a set are left out, as mostly a cache's. */
function contentOf({ change }: Difference): unknown {
  return change?.kind === 'property'
    ? change.descriptor
    : change && 'value' in change
      ? change.value
      : undefined;
}

/**
 * Whether the package at `root` differs between two looks at it, in something that `isNamed` by the program. What it
 * has only gained does not count, since packages fill tables as they are used.
 */
export function hasChanged(
  root: string,
  [before, after]: readonly [readonly Difference[], readonly Difference[]],
  isNamed: (field: string) => boolean,
): boolean {
  const known = new Set(before.map(({ name }) => name));
  const counts = ({ name, replaces }: Difference): boolean =>
    !name.endsWith('length') && (replaces || known.has(name)) && isNamed(name.split('.').at(-1)!);
  const stateIn = (differences: readonly Difference[]): unknown[] =>
    differences
      .filter((each) => each.root === root && !each.isCache && counts(each))
      .map((each) => [each.name, contentOf(each)]);
  return !util.isDeepStrictEqual(stateIn(before), stateIn(after));
}

export function raceWarning(file: string, name: string): string {
  return (
    `${file} appears to change the settings of the package ${name} while a job that uses it is running, so its tasks ` +
    'may see the earlier or the later ones. Await the job before you change them, or pass the value in the function.'
  );
}
