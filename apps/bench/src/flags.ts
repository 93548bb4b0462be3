import { InvalidArgumentError } from 'commander';
import { resolve } from 'node:path';
import { CALLER_DIR } from './paths.js';

export function positive(text: string): number {
  const value = Number(text);
  if (!Number.isFinite(value) || value <= 0) throw new InvalidArgumentError('Expected a number above 0.');
  return value;
}

export function integerFrom(least: number): (text: string) => number {
  return (text) => {
    if (!/^\d+$/.test(text) || Number(text) < least)
      throw new InvalidArgumentError(`Expected a whole number, ${least} or more.`);
    return Number(text);
  };
}

export function oneOf<T extends string>(choices: readonly T[]): (text: string) => T {
  return (text) => {
    const choice = choices.find((candidate) => candidate === text);
    if (choice === undefined)
      throw new InvalidArgumentError(`"${text}" is not one of ${choices.join(', ')}.`);
    return choice;
  };
}

export function listOf<T>(parse: (text: string) => T): (text: string) => T[] {
  return (text) => [...new Set(text.split(',').map((item) => parse(item.trim())))];
}

/** `3,pyspark=1`: a count under `default`, and counts under names. */
export function runCounts(names: readonly string[]): (text: string) => Map<string, number> {
  const entry = (text: string): [string, number] => {
    const at = text.indexOf('=');
    return [at < 0 ? 'default' : oneOf(names)(text.slice(0, at)), integerFrom(1)(text.slice(at + 1))];
  };
  return (text) => new Map(listOf(entry)(text));
}

export function path(text: string): string {
  return resolve(CALLER_DIR, text);
}
