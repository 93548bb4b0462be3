import type { Builder } from '../ir/builder.js';
import * as ir from '../ir/index.js';
import type { Body, Variable } from '../ir/index.js';
import { captureVariable, type Routes } from './functions.js';
import type { CompiledCode } from '../runtime/compiled.js';

const RUNTIME = ir.variable('runtime');

export interface FunctionParts {
  readonly name: string;
  readonly params: readonly Variable[];
  /** The array of what `routes` lead to. */
  readonly captures: ir.Expression;
  readonly body: Body;
}

/** Prints a function, within one that gives it the builder's constants and whatever it calls of the runtime. */
export function generatedFunction(out: Builder, routes: Routes, parts: FunctionParts): CompiledCode {
  const { name, params } = parts;
  const captures = routes.all.map((_, i) =>
    ir.declare('const', captureVariable(i), ir.element(parts.captures, i, 'any')),
  );
  const inner = ir.removeUnused([...captures, ...parts.body]);
  const used = [...inner.freeNames].filter((free) => !params.some((param) => param.name === free));
  const outer = ir.removeUnused([
    ...out.constants,
    ir.returns(ir.array(used.map((free) => ir.variable(free)))),
  ]);
  const imports = [...outer.freeNames]
    .filter((free) => !/^(?:[A-Z]|parse(?:Int|Float)$|is(?:NaN|Finite)$|(?:en|de)codeURI)/.test(free))
    .sort()
    .map((free) => ir.declare('const', ir.variable(free), ir.member(RUNTIME, free)));
  const body = [...imports, ...outer.body.slice(0, -1), ir.returns(ir.fn(name, params, inner.body))];
  return { code: ir.print(ir.fn('instantiate', [RUNTIME], body)), captures: routes.all };
}
