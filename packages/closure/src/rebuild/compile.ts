import { BoundedMemo } from '@tsrdd/api/internal';
import { getOrInsert } from '../collections.js';
import { HOOKS, type Code, type Hooks } from '../graph.js';
import { vm } from '../runtime/node.js';

export type Assign = (values: readonly unknown[]) => void;

/** Variables are parameters that nothing assigns to, which V8 treats as constants. */
type Direct = (hooks: Hooks, ...values: unknown[]) => Function;
/** Variables are assigned afterwards, which allows cycles. */
type Deferred = (hooks: Hooks, ...constants: unknown[]) => [Function, Assign];

// Functions from one factory share their optimised code, so factories outlive tasks, stages and contexts.
const factories = new BoundedMemo<Function>(4096);
const direct = new WeakMap<Code, Direct>();
const deferred = new WeakMap<Code, Deferred>();

export function newHooks(): Hooks {
  return { blank: false, count: 0, describe: Object.getOwnPropertyDescriptor };
}

export function directFactory(code: Code): Direct {
  return getOrInsert(direct, code, () => compile(code, code.variables, 'return ', '') as Direct);
}

export function deferredFactory(code: Code): Deferred {
  return getOrInsert(deferred, code, () => {
    const { variables, constants } = code;
    const assignments = variables.map((name, i) => `${name}=$tsrddValues[${i}];`).join('');
    const before = `${variables.length > 0 ? `var ${variables.join()};` : ''}return [`;
    return compile(code, constants, before, `,$tsrddValues=>{${assignments}}]`) as Deferred;
  });
}

/** Compiles so that the function's lines and columns are those of the program's file. */
function compile(code: Code, parameters: readonly string[], before: string, after: string): Function {
  const { text, strict, file, line, column } = code;
  const prefix = (strict ? '"use strict";' : '') + before;
  const body = prefix + text + after;
  return factories.get(`${file}:${line}:${column} ${parameters.join()} ${body}`, () =>
    vm.compileFunction(body, [HOOKS, ...parameters], {
      filename: file,
      lineOffset: line,
      columnOffset: column - prefix.length,
    }),
  );
}
