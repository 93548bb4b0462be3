// A limiter or a seeded generator does its job only if all its users share one, and each task gets a copy.
import type { Session } from './session.js';
import { Refusal, stepsOf, type Trail, type Visit } from './trail.js';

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
export function noteMaker({ unshared }: Session, visit: Visit, name: string | undefined): void {
  const kind = name && KINDS.find(({ packages }) => packages.test(name));
  if (!kind) return;
  const problem = `is a ${kind.noun} from ${name}. Each task would get a copy of the ${kind.noun}, which ${kind.harm}`;
  if (!unsharedOn(unshared, visit)) unshared.set(visit, new Refusal(visit, problem, kind.fix));
}

/** What to say in place of a refusal of one of its parts, if `trail` leads through such a value. */
export function unsharedOn(unshared: Session['unshared'], trail: Trail | undefined): Refusal | undefined {
  while (trail && !unshared.has(trail)) trail = trail.from;
  return trail && unshared.get(trail);
}

/** Warnings of those that can be copied, and were. */
export function unsharedWarnings({ unshared, walk }: Session): string[] {
  return [...unshared].flatMap(([visit, { message, fix }]) => {
    if (walk.nodes[(visit as Visit).index].kind === 'reference') return [];
    const name = visit.from ? `captures \`${stepsOf(visit).at(-1)}\`, which` : 'is given a function that';
    return `${name} ${message}. ${fix}`;
  });
}
