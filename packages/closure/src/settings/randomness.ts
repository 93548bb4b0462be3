// Finds the state that a package draws at random. Workers that were given the driver's would all make the same ids.
import { load } from '../wire.js';
import type { Baseline, BaselineNode } from './baseline.js';

const ENTROPY = /\b(?:getRandomValues|randomFill(?:Sync)?|randomBytes|_?rng)\b/;

/** The variables and fields to which the function assigns random bytes. */
export function drawnBy(source: string): string[] {
  if (!ENTROPY.test(source)) return [];
  const calls = [...source.matchAll(/(?<![\w$])([\w$]+)\s*[?|]*=\s*([\w$.]+)\(/g)];
  return calls.flatMap(([, target, callee]) => (ENTROPY.test(callee) ? target : []));
}

/** Whether the function keeps random bytes in the variable, or counts its way through them. */
export function keepsEntropy(source: string, variable: string): boolean {
  return ENTROPY.test(source) && (/\+[+=]/.test(source) || drawnBy(source).includes(variable));
}

/** Of a scope's `variables`, with the source of those that are functions: the ones that only serve to draw. */
export function usedOnlyToDraw(variables: ReadonlyMap<string, string>, users: readonly string[]): string[] {
  const draws = (source: string): boolean => ENTROPY.test(source) || source.includes('Math.random');
  if (!users.some(draws)) return [];
  const helpers = [...variables].flatMap(([name, source]) => (draws(source) ? name : []));
  const [drawing, others] = [new Set<string>(), new Set<string>()];
  for (const source of users) {
    const words = new Set(source.match(/(?<![.\w$])[\w$]+/g));
    const into = draws(source) || helpers.some((name) => words.has(name)) ? drawing : others;
    for (const word of words) into.add(word);
  }
  return [...variables.keys()].filter((name) => drawing.has(name) && !others.has(name));
}

/** Returns a function that stops watching, and says whether anything was drawn meanwhile. */
export function watchEntropy(): () => boolean {
  let hasDrawn = false;
  const sources: [object, string][] = [
    [Math, 'random'],
    [load('node:crypto'), 'randomBytes'],
    [Object.getPrototypeOf(crypto), 'getRandomValues'],
  ];
  const undos = sources.map(([holder, name]) => {
    const original = Reflect.get(holder, name) as Function;
    const apply = (...call: Parameters<typeof Reflect.apply>): unknown => (
      (hasDrawn = true),
      Reflect.apply(...call)
    );
    Reflect.set(holder, name, new Proxy(original, { apply }));
    return () => Reflect.set(holder, name, original);
  });
  return () => (undos.forEach((undo) => undo()), hasDrawn);
}

/** Marks the numbers and strings in `baseline` that `other`, a second fresh copy, has otherwise. */
export function markRandom(baseline: Baseline, other: Baseline): void {
  baseline.nodes.forEach((node, index) => {
    const twin: BaselineNode | undefined = other.nodes[index];
    if (twin?.signature !== node.signature || twin.label !== node.label) return;
    for (const [label, part] of node.parts ?? [])
      if (typeof part !== 'object' && !Object.is(part, twin.parts?.get(label)))
        (node.random ??= new Set()).add(label);
  });
}
