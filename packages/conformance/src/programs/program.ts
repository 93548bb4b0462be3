import { HashPartitioner, Partitioner, RangePartitioner, type Context } from '@tsrdd/api';
import fc, { type Arbitrary } from 'fast-check';
import {
  fewRecords,
  hotSource,
  keyFamily,
  partitionCount,
  pick,
  source,
  type Family,
  type SourceExpression,
} from './data.js';
import { PRELUDE, PRELUDE_NAMES } from './prelude.js';
import type { Template } from './slots.js';
import { HOT_KEY_STEPS, STATEFUL_STEPS } from './spilling-steps.js';
import { ACTIONS, STEPS } from './steps.js';

/** Programs are source text, so that what a failure prints is exactly what ran. */
export interface Program {
  /** Statements that define RDDs. */
  readonly lineage: readonly string[];
  /** Expressions for actions, which run in turn. */
  readonly actions: readonly string[];
}

const choice = fc.noBias(fc.nat(9999));

function callOf(templates: readonly Template[]): Arbitrary<Call> {
  return fc.record({
    template: fc.noBias(fc.constantFrom(...templates)),
    n: partitionCount,
    choices: fc.tuple(choice, choice, choice),
    inputs: fc.tuple(choice, choice),
    keys: fc.tuple(choice, choice),
  });
}

interface Call {
  readonly template: Template;
  readonly n: number;
  readonly choices: readonly [number, number, number];
  readonly inputs: readonly [number, number];
  readonly keys: readonly [number, number];
}

/** A chain of steps, each of which may also read any earlier RDD. */
export const program: Arbitrary<Program> = fc
  .record({
    family: fc.noBias(keyFamily),
    sources: fc.array(source, { minLength: 1, maxLength: 3 }),
    steps: fc.array(callOf(STEPS), { minLength: 1, maxLength: 6 }),
    actions: fc.array(callOf(ACTIONS), { maxLength: 2 }),
  })
  .map(assemble);

/** One stateful fold or one join, over more than a budget of a megabyte holds, with a hot key. */
export const spillingProgram: Arbitrary<Program> = fc
  .record({
    family: fc.noBias(keyFamily),
    sources: fc.tuple(fc.constant(fewRecords), hotSource),
    steps: fc.tuple(fc.noBias(fc.oneof(callOf(STATEFUL_STEPS), callOf(HOT_KEY_STEPS)))),
    actions: fc.constant([]),
  })
  .map(assemble);

interface Draft {
  readonly family: Family;
  readonly sources: readonly SourceExpression[];
  readonly steps: readonly Call[];
  readonly actions: readonly Call[];
}

function assemble({ family, sources, steps, actions }: Draft): Program {
  const definitions = sources.map((write) => write(family));
  const write = ({ template, n, choices, inputs, keys }: Call): string => {
    const self = `r${definitions.length - 1}`;
    const [other, third] = inputs.map((input) => `r${input % definitions.length}`);
    const [low, high] = keys.map((key) => pick(family.members, key));
    const call = template({ self, other, third, n, choices, keys: [low, high], ordered: family.ordered });
    return (
      (call.startsWith('.') ? self : '') +
      call.replaceAll(/(?<=\(|, )undefined\)/g, ')').replaceAll(', )', ')')
    );
  };
  for (const step of steps) definitions.push(write(step));
  const last = `r${definitions.length - 1}`;
  return {
    lineage: definitions.map((definition, i) => `const r${i} = ${definition};`),
    actions: [...actions.map(write), `${last}.glom().collect()`, `${last}.getPartitioner()`],
  };
}

function compile(parameters: readonly string[], body: string): (...args: unknown[]) => unknown {
  // oxlint-disable-next-line typescript/no-implied-eval -- the text is the suite's own
  return new Function(...parameters, `'use strict';\n${body}`) as (...args: unknown[]) => unknown;
}

let scope: Record<string, unknown> | undefined;

/** Builds the lineage on `sc`. Returns a function for each action. */
export function instantiate({ lineage, actions }: Program, sc: Context): (() => Promise<unknown>)[] {
  // Evaluated once, so that the model and the backend see the same classes.
  scope ??= {
    HashPartitioner,
    RangePartitioner,
    ...(compile(['Partitioner'], `${PRELUDE}\nreturn { ${PRELUDE_NAMES.join()} };`)(Partitioner) as object),
  };
  const body = `${lineage.join('\n')}\nreturn [${actions.map((action) => `() => ${action}`).join(',\n')}];`;
  return compile(['sc', ...Object.keys(scope)], body)(
    sc,
    ...Object.values(scope),
  ) as (() => Promise<unknown>)[];
}

/** The program as a module that runs under `node`, and prints each action's result. */
export function print({ lineage, actions }: Program): string {
  return [
    "import { createContext, HashPartitioner, Partitioner, RangePartitioner } from 'tsrdd';",
    PRELUDE,
    'const sc = await createContext();',
    ...lineage,
    ...actions.map((action) => `console.dir(await ${action}.catch((error) => error), { depth: null });`),
    'await sc.stop();',
  ].join('\n');
}
