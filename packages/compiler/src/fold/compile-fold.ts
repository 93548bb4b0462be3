// Compiles a fold to work in place on its states, which lie side by side: each its type's id, and then its numbers.
//
// The function is written out once for each type of state and of value, and each result may add a type. So
// `[...top, v].sort(descending).slice(0, 2)` from `[]` gives the types `[n]` and `[n, n]`, and three cases.
import { columnsOf, FIRST_TYPE, type LeafType, type ValueType } from '@tsrdd/records';
import { eachTemplate, WHOLE } from '../columns/template.js';
import { readValue, storing, type Places } from '../columns/typed-values.js';
import { Builder, Unsupported } from '../ir/builder.js';
import * as ir from '../ir/index.js';
import type { Expression, Operand, Type, Variable } from '../ir/index.js';
import { Evaluator } from '../rewrite/evaluate/evaluator.js';
import { Routes } from '../rewrite/functions.js';
import { generatedFunction } from '../rewrite/generated-function.js';
import { binary } from '../rewrite/operators.js';
import { Constant, Dynamic, type Value } from '../rewrite/values.js';
import type { FoldPlan } from '../runtime/compiled.js';
import type { Closure } from '../syntax/closure.js';
import { isSimple, StateTypes } from './state-types.js';
import { zeroOf } from './zero.js';

/** How the values of one key become one state. */
export interface FoldRule {
  /** A key's first state: its first value, what a function makes of that, or what `add` makes of a zero and that. */
  readonly create: 'value' | Closure | { readonly zero: unknown };
  /** `count` adds one, `sum` the value, and `keep` nothing. */
  readonly add: Closure | 'count' | 'sum' | 'keep';
  /** A function may return an object that it captured, which taking states apart would copy. */
  readonly leaksCaptures: boolean;
}

/** Each round can only make a leaf's type more general. */
const MOST_ROUNDS = 4;
const [CREATE, ADD] = [0, 1];

const PARAMS = ['captures', 'states', 'vector', 'ids', 'from', 'to'].map((name) => ir.variable(name));
const [CAPTURES, , , IDS, FROM, TO] = PARAMS;
const [INDEX, ID, AT, VALUES_AT, STATE_TYPE, VALUE_TYPE] = 'index id at valuesAt stateType valueType'
  .split(' ')
  .map((name) => ir.variable(name, 'number'));
const [NUMBERS, VALUES] = [ir.variable('stateNumbers'), ir.variable('stateValues')];

const STATE: Places = {
  number: (column) => ir.element(NUMBERS, ir.plus(AT, 1 + column)),
  value: (column) => ir.element(VALUES, ir.plus(VALUES_AT, column), 'any'),
};
const VALUE: Places = {
  number: (column) => ir.element(ir.variable(`numbers${column}`), INDEX),
  value: (column) => ir.element(ir.variable(`values${column}`), INDEX, 'any'),
};

/** Undefined unless every case can be compiled. */
export function compileFold(
  rule: FoldRule,
  valueTypes: readonly ValueType[],
): Pick<FoldPlan, 'stateTypes' | 'loop'> | undefined {
  const types = new StateTypes();
  try {
    for (let round = 0; round < MOST_ROUNDS; round++) {
      types.hasChanged = false;
      const writer = new FoldWriter(rule, valueTypes, types);
      if (!writer.write()) return undefined;
      if (!types.hasChanged) return { stateTypes: types.all, loop: writer.finish() };
    }
  } catch (error) {
    if (!(error instanceof RangeError || error instanceof Unsupported)) throw error;
  }
  return undefined;
}

/** Remembers which variables hold a sum of operands that have no known type. */
class SumTracker extends Builder {
  readonly sums = new Set<Expression>();

  override let(type: Type, value: Operand | (() => Operand)): Variable {
    const made = super.let(type, value);
    if (type === 'any' && typeof value === 'object' && value.kind === 'binary' && value.operator === '+')
      this.sums.add(made);
    return made;
  }
}

class FoldWriter {
  readonly #out = new SumTracker();
  readonly #routes = new Routes();
  readonly #evaluator = new Evaluator(this.#out, () => undefined);
  readonly #rule: FoldRule;
  readonly #valueTypes: readonly ValueType[];
  readonly #types: StateTypes;
  #stores = 0;

  constructor(rule: FoldRule, valueTypes: readonly ValueType[], types: StateTypes) {
    this.#rule = rule;
    this.#valueTypes = valueTypes;
    this.#types = types;
  }

  /** False if some case never gets to its end. */
  write(): boolean {
    const out = this.#out;
    const exit = (out.exit = out.name('exit'));
    let isWhole = true;
    const cases = out.way(() => {
      // The list of types grows while it is walked.
      for (let state = -1; isWhole && state < this.#types.all.length; state++) {
        out.when(ir.op(STATE_TYPE, '===', state < 0 ? 0 : FIRST_TYPE + state), () => {
          for (const [value, valueType] of this.#valueTypes.entries()) {
            const before = this.#stores;
            out.when(ir.op(VALUE_TYPE, '===', FIRST_TYPE + value), () =>
              this.#case(this.#types.all[state], valueType),
            );
            isWhole &&= this.#stores > before;
          }
          out.giveUp();
        });
      }
    });
    out.add(ir.labelled(exit, [ir.attempt(cases)]), ir.returns(INDEX));
    return isWhole;
  }

  finish(): FoldPlan['loop'] {
    const out = this.#out;
    const width = columnsOf(this.#types.all);
    const { numbers, values } = columnsOf(this.#valueTypes);
    const columns = (sort: string, length: number): ir.Statement[] =>
      Array.from({ length }, (_, i) =>
        ir.declare('const', ir.variable(sort + i), ir.element(ir.path(`vector.${sort}`), i, 'any')),
      );
    const typeIds = ir.variable('typeIds');
    const body = [
      ir.declare('const', ID, ir.element(IDS, INDEX)),
      ir.declare('const', AT, ir.op(1 + width.numbers, '*', ID)),
      ir.declare('const', VALUES_AT, ir.op(width.values, '*', ID)),
      ir.declare('const', STATE_TYPE, ir.element(NUMBERS, AT)),
      ir.declare('const', VALUE_TYPE, ir.element(typeIds, INDEX)),
      ...out.finish(),
    ];
    return generatedFunction(out, this.#routes, {
      name: 'fold',
      params: PARAMS,
      captures: CAPTURES,
      body: [
        ir.declare('const', NUMBERS, ir.path('states.numbers')),
        ir.declare('const', VALUES, ir.path('states.values')),
        ir.declare('const', typeIds, ir.path('vector.typeIds')),
        ...columns('numbers', numbers),
        ...columns('values', values),
        ir.count(INDEX, FROM, TO, body),
        ir.returns(TO),
      ],
    });
  }

  /** With no `stateType`, the key is new. */
  #case(stateType: ValueType | undefined, valueType: ValueType): void {
    const out = this.#out;
    const value = readValue(out, valueType, VALUE);
    const stored = new Map<string, Value>();
    const state =
      stateType && readValue(out, stateType, STATE, (leaf, type, column) => stored.set(type + column, leaf));
    const isThere = (leaf: Value, type: LeafType, column: number): boolean =>
      stored.get(type + column) === leaf;
    const isSum = (leaf: Value): boolean => leaf instanceof Dynamic && out.sums.has(leaf.code());
    eachTemplate(out, state ? this.#add(state, value) : this.#create(value), WHOLE, (template) => {
      if (this.#rule.leaksCaptures && !isSimple(template)) return;
      const [typeId, type] = this.#types.add(template, isSum);
      const { condition, stores } = storing(out, template, type, STATE, isThere);
      out.require(condition);
      this.#stores++;
      const isSame = JSON.stringify(type) === JSON.stringify(stateType);
      const retyping = isSame ? [] : [ir.set(ir.element(NUMBERS, AT), typeId), ...clearing(type, stateType)];
      out.leave(...stores, ...retyping, ir.CONTINUE);
    });
    out.giveUp();
  }

  #create(value: Value): Value {
    const { create } = this.#rule;
    if (create === 'value') return value;
    return 'zero' in create
      ? this.#add(zeroOf(this.#out, create.zero), value)
      : this.#call(create, CREATE, [value]);
  }

  #add(state: Value, value: Value): Value {
    const { add } = this.#rule;
    if (typeof add !== 'string') return this.#call(add, ADD, [state, value]);
    return add === 'keep' ? state : binary(this.#out, '+', state, add === 'sum' ? value : new Constant(1));
  }

  #call(closure: Closure, from: number, args: readonly Value[]): Value {
    const [fn] = this.#routes.follow(closure, closure.root, { from, via: 'step' });
    return this.#evaluator.call(fn, args);
  }
}

/** Empties the columns that the old type took and the new one does not, so that equal states have equal bytes. */
function clearing(type: ValueType, old: ValueType | undefined): ir.Statement[] {
  const [kept, taken] = [columnsOf([type]), columnsOf(old ? [old] : [])];
  const statements: ir.Statement[] = [];
  for (let i = kept.numbers; i < taken.numbers; i++) statements.push(ir.set(STATE.number(i), 0));
  for (let i = kept.values; i < taken.values; i++) statements.push(ir.set(STATE.value(i), ir.UNDEFINED));
  return statements;
}
