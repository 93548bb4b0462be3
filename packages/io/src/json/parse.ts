const LARGE_DIGITS = 16;
const LARGE_INTEGER = /(?:^|[^\d."])\d{16}/;

/** Cheap to test for, and true of any text with an integer that a number might not hold. */
export function mayHaveLargeInteger(text: string): boolean {
  // Such a run of digits spans the gap between two multiples of eight, which most texts rule out at a glance.
  const isDigit = (at: number): boolean => (text.charCodeAt(at) ^ 48) < 10;
  for (let at = LARGE_DIGITS / 2; at < text.length; at += LARGE_DIGITS / 2) {
    if (!isDigit(at)) continue;
    let before = at - 1;
    while (before > at - LARGE_DIGITS / 2 && isDigit(before)) before--;
    if (before === at - LARGE_DIGITS / 2 && isDigit(before)) return LARGE_INTEGER.test(text);
  }
  return false;
}

const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d+(?:\.\d+)?(?:[eE][+-]?\d+)?/g;

export class LargeInteger extends Error {}

/** For an integer such as 3141592653589793000. JavaScript writes numbers that way, so it may well be one. */
export const ROUNDED =
  'an integer beyond 2^53 was rounded to a number that prints the same. If it is an id, the bigints option keeps it exact.';

function isUnsafe(token: string): boolean {
  return /^-?\d{16,}$/.test(token) && !Number.isSafeInteger(Number(token));
}

/** An unsafe integer as a number, or undefined if that would print as another. */
export function asNumber(digits: string, onRounded: () => void): number | undefined {
  const value = Number(digits);
  if (String(value) !== digits) return undefined;
  if (BigInt(value) !== BigInt(digits)) onRounded();
  return value;
}

/** Like `JSON.parse`, but never rounds an integer unnoticed. */
export function parseWithNumbers(text: string, onRounded: () => void): unknown {
  const value: unknown = JSON.parse(text);
  if (!mayHaveLargeInteger(text)) return value;
  const large = text
    .match(STRING_OR_NUMBER)
    ?.find((token) => isUnsafe(token) && asNumber(token, onRounded) === undefined);
  if (large === undefined) return value;
  throw new LargeInteger(`a number cannot hold ${large}. { bigints: true } reads such integers exactly.`);
}

/** Like `JSON.parse`, but `revive` is given the digits of each integer beyond 2^53. */
export function parseWithBigints(text: string, revive: (digits: string) => unknown = BigInt): unknown {
  const value: unknown = JSON.parse(text);
  if (!mayHaveLargeInteger(text) || !text.match(STRING_OR_NUMBER)?.some(isUnsafe)) return value;
  // Each becomes a string with a prefix that no string of the text has.
  const spelt = JSON.stringify(value);
  let prefix = 'n:';
  while (spelt.includes(prefix)) prefix = `n${Math.random()}:`;
  const marked = text.replace(STRING_OR_NUMBER, (token) => (isUnsafe(token) ? `"${prefix}${token}"` : token));
  return JSON.parse(marked, (_, item: unknown) =>
    typeof item === 'string' && item.startsWith(prefix) ? revive(item.slice(prefix.length)) : item,
  );
}
