// A limiter or a seeded generator does its job only if all its users share one, and each task gets a copy.
import { ShipError, stepsOf, type Path, type Visit } from './path.js';
import type { Walk } from './walk.js';

const KINDS = [
  {
    packages: /^(?:p-limit|p-queue|p-throttle|p-ratelimit|bottleneck|limiter)$/,
    noun: 'limiter',
    harm: 'multiplies the limit',
    fix: 'For one limit over all tasks, pass sc.rateLimit({ perSecond, concurrent }) as the option `limit` of mapAsync or mapBatches.',
  },
  {
    packages: /^(?:chance|seedrandom|random-seed|rand-seed|prando|alea|mersenne-twister)$/,
    noun: 'generator',
    harm: 'repeats the same draws',
    fix: 'Make one for each partition, with a seed of its own, in mapPartitionsWithIndex.',
  },
];

/** Call before copying a function that the package `name` wrote, or an instance of one of its classes. */
export function noteMaker(walk: Walk, visit: Visit, name: string | undefined): void {
  const kind = name && KINDS.find(({ packages }) => packages.test(name));
  if (!kind) return;
  const problem = `is a ${kind.noun} from ${name}. Each task would get a copy of the ${kind.noun}, which ${kind.harm}`;
  if (!unsharedOn(walk, visit)) walk.unshared.set(visit, new ShipError(visit, problem, kind.fix));
}

/** What to say in place of a refusal of one of its parts, if `trail` leads through such a value. */
export function unsharedOn({ unshared, functions }: Walk, path: Path | undefined): ShipError | undefined {
  // A function of the program's that a limiter wraps is no part of it.
  const isProgram = (at: Path): boolean => functions.some((it) => it.visit === at && it.isProgram);
  while (path && !unshared.has(path) && !isProgram(path)) path = path.from;
  return path && unshared.get(path);
}

/** Warns of those that can be copied, and were. */
export function warnOfUnshared(walk: Walk): void {
  for (const [visit, { message, fix }] of walk.unshared) {
    const name = visit.from ? `captures \`${stepsOf(visit).at(-1)}\`, which` : 'is given a function that';
    if (walk.nodes[(visit as Visit).index].kind !== 'reference') walk.warn(`${name} ${message}. ${fix}`);
  }
}
