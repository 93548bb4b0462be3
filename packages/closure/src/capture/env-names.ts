import type { FunctionEntry } from './walk.js';

/** `process.env`, also as a bundler spells it, and the name that follows it, if one does. */
const USE = /process\w*(?:\.default)?\??\.env\b(?:\??\.(\w+)|(?:\?\.)?\[\s*['"`](\w+)['"`]\s*\])?/g;
const LIKE_A_VARIABLE = /\b[A-Z][A-Z\d_]+\b/g;
const LONGEST_NAME = 200;

/**
 * The environment variables that the program's own functions name. Where one takes `process.env` as a whole, to
 * destructure or index it, that is every word in capitals in their source and in the strings that they capture.
 */
export function envNamesIn(functions: readonly FunctionEntry[]): string[] {
  const own = functions.filter(({ isProgram }) => isProgram);
  const uses = own.flatMap(({ shape }) =>
    [...shape.source.matchAll(USE)].map(([, dotted, quoted]) => dotted ?? quoted),
  );
  const values = own.flatMap(({ variables }) => variables.map(({ value }) => value));
  const names = uses.filter((name) => name !== undefined);
  if (names.length === uses.length && !values.includes(process.env)) return names;
  const strings = values.filter(
    (value) => typeof value === 'string' && value.length <= LONGEST_NAME,
  ) as string[];
  const texts = [...own.map(({ shape }) => shape.source), ...strings];
  return [...names, ...texts.flatMap((text) => text.match(LIKE_A_VARIABLE) ?? [])];
}
