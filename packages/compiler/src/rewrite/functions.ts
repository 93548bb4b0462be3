// Functions and captured values. A worker finds its own copies of them, and checks what the code assumes.
import type { AnyNode } from 'acorn';
import type { Slot } from '@tsrdd/closure';
import { Unsupported, type Builder } from '../ir/builder.js';
import * as ir from '../ir/index.js';
import type { Expression, Variable } from '../ir/index.js';
import type { CaptureRoute } from '../runtime/compiled.js';
import type { Closure, Method, Unit } from '../syntax/closure.js';
import type { Binding } from '../syntax/bindings.js';
import { isCallable, type Callable } from '../syntax/nodes.js';
import { LexicalScope } from '../syntax/scope.js';
import { Constant, Dynamic, Value, type ElementLoop } from './values.js';

/** The longest captured array that is taken element by element. */
const LONGEST_LIST = 64;

/** One of the user's variables. What it holds is in the builder's state, with this as its key. */
export interface UserVariable {
  readonly binding: Binding;
}

export interface Context {
  /** The function or class whose captured variables the code can see. */
  readonly owner: Captured;
  readonly receiver?: Value;
}

export type VariableScope = LexicalScope<UserVariable, Context>;

/** A function whose calls are written out in place. */
export class Lambda extends Value {
  readonly type = 'object';
  override readonly noun = 'a function';
  readonly syntax: Callable;
  readonly scope: VariableScope;
  readonly body: AnyNode;

  /** With an expression of the function's as its `body`, it gives the value of only that. */
  constructor(syntax: Callable, scope: VariableScope, body: AnyNode = syntax.body) {
    super();
    this.syntax = syntax;
    this.body = body;
    this.scope = scope;
  }
}

/** One of JavaScript's own objects or functions, by its dotted name. */
export class Global extends Value {
  readonly type = 'any';
  override readonly noun: string;

  constructor(name: string) {
    super();
    this.noun = name;
  }

  override isTruthy(out: Builder): Expression {
    return this.code(out);
  }

  override isNullish(out: Builder): Expression {
    return this.code(out);
  }

  override member(_out: Builder, key: string): Value {
    const owner = this.noun === 'Math' ? Math : this.noun === 'Number' ? Number : undefined;
    const constant = owner && Object.getOwnPropertyDescriptor(owner, key);
    return constant?.writable === false ? new Constant(constant.value) : new Global(`${this.noun}.${key}`);
  }
}

/** What generated code calls the value at the end of route `number`. */
export function captureVariable(number: number): Variable {
  return ir.variable(`c${number}`);
}

/** The captures that one loop uses. */
export class Routes {
  readonly all: CaptureRoute[] = [];
  readonly #numbers = new Map<string, number>();

  /** The value at the end of a route, which held `slot` when it was captured. */
  follow(closure: Closure, slot: Slot, route: CaptureRoute): [value: Value, copy: Variable] {
    const isPrimitive = typeof slot !== 'object' || slot === null;
    const number = this.number({
      ...route,
      constant: isPrimitive ? [slot] : undefined,
      source: route.via === 'step' ? undefined : closure.unitOf(slot)?.code.text,
    });
    const name = closure.globalName(slot);
    const value = isPrimitive
      ? new Constant(slot)
      : name
        ? new Global(name)
        : new Captured(this, closure, slot, number);
    return [value, captureVariable(number)];
  }

  number(route: CaptureRoute): number {
    const key = `${route.from} ${route.via} ${route.key}`;
    if (!this.#numbers.has(key)) this.#numbers.set(key, this.all.push(route) - 1);
    return this.#numbers.get(key)!;
  }
}

/** A captured object, function or class. */
export class Captured extends Value {
  readonly type = 'object';
  override readonly noun = 'a captured object with methods or getters';
  readonly closure: Closure;
  readonly slot: Slot;
  readonly #routes: Routes;
  readonly #route: number;

  constructor(routes: Routes, closure: Closure, slot: Slot, route: number) {
    super();
    this.closure = closure;
    this.slot = slot;
    this.#routes = routes;
    this.#route = route;
  }

  /** The worker's own copy of it. */
  get copy(): Variable {
    return captureVariable(this.#route);
  }

  get unit(): Unit | undefined {
    return this.closure.unitOf(this.slot);
  }

  get lambda(): Lambda | undefined {
    const syntax = this.unit?.syntax;
    return syntax && isCallable(syntax) ? new Lambda(syntax, new LexicalScope({ owner: this })) : undefined;
  }

  override code(out: Builder): Expression {
    return this.closure.isInert(this.slot) ? this.copy : super.code(out);
  }

  override build(): Expression {
    return this.copy;
  }

  /** V8 inlines `getTime`, but not the conversion that `+` and `<` make. */
  override toNumber(out: Builder): Expression {
    const isDate = this.closure.constructed(this.slot, 'Date') !== undefined;
    return isDate
      ? out.let('number', ir.pureCall('number', ir.element(this.copy, ir.literal('getTime'), 'any')))
      : super.toNumber(out);
  }

  /** Undefined for a name that it does not capture. */
  variable(name: string): Value | undefined {
    const variable = this.closure.variable(this.unit!, name);
    if (variable === undefined) return undefined;
    if (!variable.isFixed) throw new Unsupported(`the captured variable ${name} changes`);
    return this.#follow(variable.slot, 'variable', variable.position)[0];
  }

  #follow(slot: Slot, via: CaptureRoute['via'], key?: string | number): [Value, Variable] {
    return this.#routes.follow(this.closure, slot, { from: this.#route, via, key });
  }

  /** The class above this one. */
  get parent(): Captured | undefined {
    const parent = this.closure.ancestry(this.unit!)?.[1];
    return parent && (this.#follow([parent.index], 'parent')[0] as Captured);
  }

  /** A method of this class or of one above it. */
  lambdaOf({ owner, syntax }: Method): Lambda {
    return this.unit === owner
      ? new Lambda(syntax, new LexicalScope({ owner: this }))
      : this.parent!.lambdaOf({ owner, syntax, isGetter: false });
  }

  /** A method or getter that is not one of its fields. */
  methodOf(out: Builder, key: string): { lambda: Lambda; isGetter: boolean } | undefined {
    const { closure, slot, unit } = this;
    const type = unit ?? closure.classOf(slot);
    const method = type && !closure.field(slot, key) && closure.method(type, key, unit !== undefined);
    if (!method) return undefined;
    if (!method.isGetter)
      this.#requireSame(
        out,
        key,
        captureVariable(this.#routes.number({ from: this.#route, via: 'field', key })),
      );
    const owner = unit ? this : (this.#follow([type.index], 'class')[0] as Captured);
    return { lambda: owner.lambdaOf(method), isGetter: method.isGetter };
  }

  override member(out: Builder, key: string): Value {
    const { closure, slot } = this;
    const node = closure.nodeOf(slot)!;
    // Whatever a broadcast's getters may change is outside the promise of identical results.
    if (node.kind === 'handle' && node.handle.kind === 'broadcast' && key === 'value')
      return new Dynamic('any', ir.member(this.copy, 'value'));
    const length = key === 'length' ? this.#shortLength(out) : undefined;
    if (length !== undefined) return new Constant(length);
    const field = closure.field(slot, key);
    if (field === undefined) return new Dynamic('any', this.code(out)).member(out, key);
    const [value, held] = this.#follow(field.slot, 'field', key);
    this.#requireSame(out, key, held);
    return value;
  }

  /** Its elements as they were captured, if it is an array. A subclass may iterate in its own way. */
  get #items(): readonly Slot[] | undefined {
    const node = this.closure.nodeOf(this.slot);
    return node?.kind === 'data' && node.type === 'array' && node.prototype === undefined
      ? node.items
      : undefined;
  }

  #shortLength(out: Builder): number | undefined {
    const length = this.#items?.length;
    if (length === undefined || length > LONGEST_LIST) return undefined;
    out.require(ir.op(ir.member(this.copy, 'length'), '===', length));
    return length;
  }

  /** Its elements, if it is a short array with no holes. */
  shortList(out: Builder): Value[] | undefined {
    const items = this.#items;
    if (items === undefined || items.length > LONGEST_LIST || Object.keys(items).length < items.length)
      return undefined;
    return Array.from({ length: this.#shortLength(out)! }, (_, i) => this.member(out, String(i)));
  }

  override elements(out: Builder): ElementLoop {
    if (this.#items === undefined)
      throw new Unsupported('it loops over a captured object that is not an array');
    return super.elements(out);
  }

  /** Code that is not compiled may change a field at any time. */
  #requireSame(out: Builder, key: string, held: Variable): void {
    out.require(ir.pureCall('boolean', 'Object.is', ir.member(this.copy, key), held));
  }
}

/** The syntax of `value`, if it is a function of the program's. */
export function lambdaOf(value: Value | undefined): Lambda | undefined {
  return value instanceof Captured ? value.lambda : value instanceof Lambda ? value : undefined;
}

/** Whether `value` is sure to be a function. */
export function isFunction(value: Value | undefined): value is Value {
  if (!(value instanceof Global)) return lambdaOf(value) !== undefined;
  const owners = value.noun.split('.');
  const found = owners.reduce<unknown>(
    (owner, key) => Object.getOwnPropertyDescriptor(Object(owner), key)?.value,
    globalThis,
  );
  return typeof found === 'function';
}

/** Calls one of the user's functions, or a built-in one. */
export type Call = (callee: Value, args: readonly Value[]) => Value;
