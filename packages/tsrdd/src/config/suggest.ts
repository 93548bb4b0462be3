import { distance } from 'fastest-levenshtein';

function difference(a: string, b: string): number {
  return distance(a.toLowerCase(), b.toLowerCase());
}

/** The candidate most like `name`. One that contains it, as `maxTaskAttempts` does `attempts`, comes first. */
export function nearest(name: string, candidates: readonly string[]): string {
  const part = name.toLowerCase();
  const containing = candidates.filter((other) => part.length > 3 && other.toLowerCase().includes(part));
  return (containing.length > 0 ? containing : candidates).reduce((best, other) =>
    difference(name, other) < difference(name, best) ? other : best,
  );
}

/** Whether `name` is more likely a slip for `intended` than something else. */
export function isMisspelling(name: string, intended: string): boolean {
  return difference(name, intended) <= (name.length > 4 ? 2 : 1);
}
