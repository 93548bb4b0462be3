// Runs the syntax of the user's functions on what is known of their arguments, and writes code for the rest.
import type * as Syntax from 'acorn';
import type { AnyNode } from 'acorn';
import { Unsupported, type Builder } from '../ir/builder.js';
import * as ir from '../ir/index.js';
import type { Primitive } from '../ir/index.js';
import {
  namesIn,
  placeOf,
  runsCode,
  staticKey,
  varsIn,
  type Callable,
  type ClassSyntax,
} from '../syntax/definition.js';
import { callGlobal, callOnElements, callOnInert, constructGlobal, Pattern } from './built-ins.js';
import { Captured, Global, Lambda, type Scope } from './functions.js';
import { Copy, elementsOf, Made, type InstanceType } from './objects.js';
import { binary, stringOf, unary } from './operators.js';
import { Joined, Parts, Words } from './text.js';
import { Constant, dynamicMember, eachOf, UNDEFINED, type Value } from './values.js';

const DEEPEST_CALL = 16;
const MOST_TURNS = 64;

/** Where `return`, `break` and `continue` lead. */
interface Jumps {
  readonly return: (value: Value) => never;
  readonly break?: () => never;
  readonly continue?: () => never;
}

/** An obstacle that says where it is. */
class Placed extends Unsupported {}

export class Evaluator {
  readonly #out: Builder;
  readonly #parseJson: (text: Value) => Value | undefined;
  readonly #types = new Map<string, InstanceType>();
  #depth = 0;
  /** Ends the optional chain that is being evaluated. */
  #skipChain: (() => never) | undefined;

  /** `parseJson` may give what `JSON.parse` makes of a text. */
  constructor(out: Builder, parseJson: (text: Value) => Value | undefined) {
    this.#out = out;
    this.#parseJson = parseJson;
  }

  call(callee: Value, args: readonly Value[], receiver?: Value): Value {
    const out = this.#out;
    return eachOf(out, callee, (target) => {
      if (target instanceof Global) {
        const json = target.noun === 'JSON.parse' && args.length === 1 ? this.#parseJson(args[0]) : undefined;
        return json ?? callGlobal(out, target.noun, args);
      }
      const lambda = target instanceof Captured ? target.lambda : target;
      if (!(lambda instanceof Lambda)) throw new Unsupported('it calls a function that has no source here');
      return this.#inline(lambda, args, receiver);
    });
  }

  #inline({ syntax, scope: outer }: Lambda, args: readonly Value[], receiver: Value | undefined): Value {
    const out = this.#out;
    if (syntax.async || syntax.generator) throw new Unsupported('it is an async or generator function');
    if (this.#depth >= DEEPEST_CALL) throw new RangeError('its calls nest too deeply');
    const scope = within(outer, syntax.type === 'ArrowFunctionExpression' ? outer.receiver : receiver);
    if (syntax.type === 'FunctionExpression' && syntax.id)
      this.#define(syntax.id.name, new Lambda(syntax, outer), scope, true);
    const names = syntax.params.flatMap(namesIn);
    const vars = varsIn(syntax.body);
    if (vars.length > 0 && syntax.params.some(runsCode))
      throw new Unsupported('it has both var and defaults among its parameters');
    for (const name of vars) this.#define(name, UNDEFINED, scope, false);
    for (const name of names) scope.names.set(name, { isConstant: false });
    this.#depth++;
    try {
      for (const [i, param] of syntax.params.entries()) {
        if (param.type === 'RestElement')
          this.#bind(param.argument, Made.array(out, args.slice(i)), scope, true);
        else this.#bind(param, args[i] ?? UNDEFINED, scope, true);
      }
      const { body } = syntax;
      if (body.type !== 'BlockStatement') return this.#evaluate(body, scope);
      return out.join<Value>((arrive) => this.#block(body.body, scope, { return: arrive }, syntax));
    } finally {
      this.#depth--;
    }
  }

  #define(name: string, value: Value, scope: Scope, isConstant: boolean): void {
    const variable = { isConstant };
    scope.names.set(name, variable);
    this.#out.state.set(variable, value);
  }

  /** A scope for the declarations among `statements`. `syntax` is the function whose body they are. */
  #scopeOf(statements: readonly AnyNode[], outer: Scope, syntax?: Callable): Scope {
    const scope = within(outer, outer.receiver);
    for (const node of statements) {
      if (node.type === 'VariableDeclaration' && node.kind !== 'var') {
        for (const name of node.declarations.flatMap(({ id }) => namesIn(id)))
          scope.names.set(name, { isConstant: node.kind !== 'let' });
      } else if (
        node.type === 'FunctionDeclaration' &&
        syntax !== undefined &&
        !outer.names.has(node.id!.name)
      ) {
        this.#define(node.id!.name, new Lambda(node, scope), scope, false);
      } else if (node.type.endsWith('Declaration') && node.type !== 'VariableDeclaration') {
        throw new RangeError('it declares a class, or a function in a block');
      }
    }
    return scope;
  }

  #block(statements: readonly AnyNode[], outer: Scope, jumps: Jumps, syntax?: Callable): Value {
    const scope = this.#scopeOf(statements, outer, syntax);
    for (const statement of statements) this.#execute(statement, scope, jumps);
    return UNDEFINED;
  }

  #execute(node: AnyNode, scope: Scope, jumps: Jumps): Value {
    const out = this.#out;
    switch (node.type) {
      case 'BlockStatement':
        return this.#block(node.body, scope, jumps);
      case 'VariableDeclaration':
        for (const { id, init } of node.declarations) {
          if (init) this.#bind(id, this.#evaluate(init, scope), scope, true);
          else if (node.kind !== 'var') this.#bind(id, UNDEFINED, scope, true);
        }
        break;
      case 'ReturnStatement':
        return jumps.return(node.argument ? this.#evaluate(node.argument, scope) : UNDEFINED);
      case 'IfStatement':
        return out.branch(
          this.#evaluate(node.test, scope).isTruthy(out),
          () => this.#execute(node.consequent, scope, jumps),
          () => (node.alternate ? this.#execute(node.alternate, scope, jumps) : UNDEFINED),
        );
      case 'SwitchStatement':
        return this.#switch(node, scope, jumps);
      case 'ForStatement':
      case 'ForOfStatement':
        return this.#placing(node, scope, () => this.#unroll(node, scope, jumps));
      case 'BreakStatement':
      case 'ContinueStatement':
        return node.label ? out.giveUp() : jumps[node.type === 'BreakStatement' ? 'break' : 'continue']!();
      case 'ThrowStatement':
        return out.giveUp();
      // Whatever throws goes to the user's function, which catches it.
      case 'TryStatement':
        return node.finalizer
          ? this.#refuse(node, scope, 'it has a finally')
          : this.#execute(node.block, scope, jumps);
      case 'ExpressionStatement':
        this.#evaluate(node.expression, scope);
        break;
      case 'EmptyStatement':
      case 'FunctionDeclaration':
        break;
      default:
        this.#refuse(node, scope, 'it has a loop or a label');
    }
    return UNDEFINED;
  }

  #switch({ discriminant, cases }: Syntax.SwitchStatement, outer: Scope, jumps: Jumps): Value {
    const out = this.#out;
    const subject = this.#evaluate(discriminant, outer);
    const scope = this.#scopeOf(
      cases.flatMap(({ consequent }) => consequent),
      outer,
    );
    return out.join<Value>((arrive) => {
      const inner = { ...jumps, break: () => arrive(UNDEFINED) };
      const runFrom = (first: number): never => {
        for (const { consequent } of cases.slice(first))
          for (const node of consequent) this.#execute(node, scope, inner);
        return inner.break();
      };
      for (const [i, { test }] of cases.entries()) {
        if (test)
          out.branch(
            binary(out, '===', subject, this.#evaluate(test, scope)).isTruthy(out),
            () => runFrom(i),
            () => UNDEFINED,
          );
      }
      const otherwise = cases.findIndex(({ test }) => !test);
      return runFrom(otherwise < 0 ? cases.length : otherwise);
    });
  }

  /** Writes out each turn of a loop whose turns can be counted now. */
  #unroll(node: Syntax.ForStatement | Syntax.ForOfStatement, outer: Scope, jumps: Jumps): Value {
    const out = this.#out;
    const uncounted = new Unsupported('it has a loop whose length varies');
    return out.join<Value>((arrive) => {
      const turn = (scope: Scope): Value =>
        out.join<Value>((next) =>
          this.#execute(node.body, scope, {
            ...jumps,
            break: () => arrive(UNDEFINED),
            continue: () => next(UNDEFINED),
          }),
        );
      if (node.type === 'ForOfStatement') {
        const { left } = node;
        const array = this.#evaluate(node.right, outer);
        for (let i = 0; i < MOST_TURNS && left.type === 'VariableDeclaration'; i++) {
          const elements = this.#elementsOf(array);
          if (elements === undefined) break;
          if (i >= elements.length) return UNDEFINED;
          const scope = this.#scopeOf([left], outer);
          this.#bind(left.declarations[0].id, elements[i], scope, true);
          turn(scope);
        }
        throw this.#placed(uncounted, node, outer);
      }
      let scope = this.#scopeOf(node.init ? [node.init] : [], outer);
      if (node.init?.type === 'VariableDeclaration') this.#execute(node.init, scope, jumps);
      else if (node.init) this.#evaluate(node.init, scope);
      for (let i = 0; i < MOST_TURNS && node.test; i++) {
        // Each turn has its own copies of the variables.
        const copy = (): void => {
          const before = scope;
          scope = within(outer, outer.receiver);
          for (const [name, variable] of before.names)
            this.#define(name, out.state.get(variable) as Value, scope, variable.isConstant);
        };
        if (i === 0) copy();
        const goesOn = ir.truthOf(this.#evaluate(node.test, scope).isTruthy(out));
        if (goesOn === false) return UNDEFINED;
        if (goesOn === undefined) break;
        turn(scope);
        copy();
        if (node.update) this.#evaluate(node.update, scope);
      }
      throw this.#placed(uncounted, node, outer);
    });
  }

  #elementsOf(array: Value): Value[] | undefined {
    const out = this.#out;
    const node = array instanceof Captured ? array.closure.nodeOf(array.slot) : undefined;
    if (node?.kind !== 'data' || node.type !== 'array' || node.items!.length >= MOST_TURNS)
      return elementsOf(out, array);
    // A subclass may iterate in its own way, and methods skip holes.
    if (node.prototype !== undefined || Object.keys(node.items!).length < node.items!.length)
      return undefined;
    out.require(ir.op(ir.member(array.code(out), 'length'), '===', node.items!.length));
    return Array.from(node.items!, (_, i) => array.member(out, String(i)));
  }

  /** Gives `value` to a pattern, in a declaration or an assignment. */
  #bind(target: AnyNode, value: Value, scope: Scope, declares: boolean): void {
    const out = this.#out;
    this.#placing(target, scope, () => {
      switch (target.type) {
        case 'Identifier': {
          const variable = variableOf(target.name, scope);
          if (variable === undefined) throw new Unsupported(`it assigns to the captured ${target.name}`);
          if (!declares && (variable.isConstant || !out.state.has(variable))) out.giveUp();
          return void out.state.set(variable, value);
        }
        case 'MemberExpression':
          if (declares) break;
          return this.#placeOf(target, scope).set(value);
        case 'AssignmentPattern': {
          const isMissing = binary(out, '===', value, UNDEFINED).isTruthy(out);
          const given = out.branch(
            isMissing,
            () => this.#evaluate(target.right, scope),
            () => value,
          );
          return this.#bind(target.left, given, scope, declares);
        }
        case 'ArrayPattern':
          eachOf(out, value, (array) => this.#requireArray(array));
          for (const [i, element] of target.elements.entries())
            if (element) this.#bind(element, this.#member(value, String(i)), scope, declares);
          return;
        case 'ObjectPattern':
          out.require(ir.not(value.isNullish(out)));
          for (const property of target.properties) {
            if (property.type === 'RestElement') throw new Unsupported('it has a rest pattern');
            const part = this.#member(value, this.#keyOf(property, scope));
            this.#bind(property.value, part, scope, declares);
          }
          return;
      }
      throw new Unsupported('it has a rest pattern');
    });
  }

  /** Only of an array does a pattern take the elements by their indexes. */
  #requireArray(value: Value): Value {
    const out = this.#out;
    if (value instanceof Constant) out.giveUp();
    if (!value.isArray) out.require(ir.pureCall('boolean', 'Array.isArray', value.code(out)));
    return UNDEFINED;
  }

  /** A field that is about to be assigned to. */
  #placeOf(node: Syntax.MemberExpression, scope: Scope): { get(): Value; set(value: Value): void } {
    const object = this.#evaluate(node.object, scope);
    const key = this.#keyOf({ key: node.property, computed: node.computed }, scope);
    if (typeof key !== 'string') throw new Unsupported('it assigns to a field that is not a constant');
    return {
      get: () => this.#member(object, key),
      set: (value) =>
        void eachOf(this.#out, object, (target) => {
          if (!(target instanceof Made)) throw new Unsupported('it changes an object that it did not make');
          target.set(this.#out, key, value);
          return UNDEFINED;
        }),
    };
  }

  #keyOf(property: { key: AnyNode; computed: boolean }, scope: Scope): string | Value {
    const key = staticKey(property) ?? this.#evaluate(property.key, scope);
    const name = key instanceof Constant ? String(key.value) : key;
    // Names that start so stand for private fields.
    if (typeof name === 'string' && name.startsWith('#') && property.key.type !== 'PrivateIdentifier')
      throw new Unsupported(`a field is called ${name}`);
    return name;
  }

  #member(object: Value, key: string | Value): Value {
    const out = this.#out;
    if (typeof key !== 'string') return dynamicMember(out, object.code(out), key.code(out));
    return eachOf(out, object, (owner) => {
      const method = owner instanceof Captured ? owner.methodOf(out, key) : undefined;
      if (method !== undefined)
        return method.isGetter ? this.#inline(method.lambda, [], owner) : method.lambda;
      if (key.startsWith('#') && !(owner instanceof Made)) throw new Unsupported(`it reads ${key}`);
      return owner.member(out, key);
    });
  }

  #lookUp(name: string, scope: Scope): Value {
    const variable = variableOf(name, scope);
    if (variable !== undefined)
      return (this.#out.state.get(variable) as Value | undefined) ?? this.#out.giveUp();
    const { owner } = scope;
    const captured = owner.variable(name) ?? (owner.unit!.syntax.id?.name === name ? owner : undefined);
    if (captured !== undefined) return captured;
    if (name === 'undefined') return UNDEFINED;
    if (name === 'NaN' || name === 'Infinity') return new Constant(Number(name));
    // Shipped classes ask this whether they are being rebuilt.
    if (name === '$tsrdd') return new Made(this.#out, 'object', [['blank', new Constant(false)]]);
    if (!/^(?:[A-Z]|parse|is|(?:en|de)code)/.test(name) || !(name in globalThis))
      throw new Unsupported(`it uses ${name}`);
    return new Global(name);
  }

  #evaluate(node: AnyNode, scope: Scope): Value {
    return this.#placing(node, scope, () => this.#expression(node, scope));
  }

  #expression(node: AnyNode, scope: Scope): Value {
    const out = this.#out;
    const evaluate = (child: AnyNode): Value => this.#evaluate(child, scope);
    switch (node.type) {
      case 'Identifier':
        return this.#lookUp(node.name, scope);
      case 'Literal':
        return node.regex ? new Pattern(out, node.regex) : new Constant(node.value as Primitive);
      case 'ThisExpression':
        return scope.receiver ?? this.#refuse(node, scope, 'it uses this');
      case 'TemplateLiteral':
        return Joined.of(
          node.quasis.flatMap(({ value }, i) => [
            ...(i === 0 ? [] : [stringOf(out, evaluate(node.expressions[i - 1]))]),
            new Constant(value.cooked),
          ]),
        );
      case 'ArrowFunctionExpression':
      case 'FunctionExpression':
        return new Lambda(node, scope);
      case 'ArrayExpression':
        return Made.array(out, this.#list(node.elements, scope));
      case 'ObjectExpression':
        return this.#object(node, scope);
      case 'ChainExpression': {
        const outer = this.#skipChain;
        try {
          return out.join<Value>((arrive) => {
            this.#skipChain = () => arrive(UNDEFINED);
            return evaluate(node.expression);
          });
        } finally {
          this.#skipChain = outer;
        }
      }
      case 'MemberExpression':
        return this.#member(
          this.#objectOf(node, scope),
          this.#keyOf({ key: node.property, computed: node.computed }, scope),
        );
      case 'SequenceExpression':
        return node.expressions.map(evaluate).at(-1)!;
      case 'ConditionalExpression':
        return out.branch(
          evaluate(node.test).isTruthy(out),
          () => evaluate(node.consequent),
          () => evaluate(node.alternate),
        );
      case 'LogicalExpression':
        return this.#logical(node.operator, evaluate(node.left), () => evaluate(node.right));
      case 'UnaryExpression':
        if (node.operator === 'delete') throw new Unsupported('it deletes a field');
        return unary(out, node.operator, evaluate(node.argument));
      case 'BinaryExpression':
        return binary(out, node.operator, evaluate(node.left), evaluate(node.right));
      case 'UpdateExpression':
      case 'AssignmentExpression':
        return this.#assignment(node, scope);
      case 'CallExpression':
        return this.#callExpression(node, scope);
      case 'NewExpression': {
        const callee = evaluate(node.callee);
        const args = this.#list(node.arguments, scope);
        return callee instanceof Global
          ? constructGlobal(out, callee.noun, args)
          : this.#construct(callee, args);
      }
      default:
        throw new Unsupported('it has syntax that is not compiled');
    }
  }

  #objectOf(node: Syntax.MemberExpression, scope: Scope): Value {
    const object = this.#evaluate(node.object, scope);
    if (node.optional) this.#out.branch(object.isNullish(this.#out), this.#skipChain!, () => UNDEFINED);
    return object;
  }

  #logical(operator: string, left: Value, right: () => Value): Value {
    const out = this.#out;
    const test = operator === '??' ? left.isNullish(out) : left.isTruthy(out);
    return out.branch(operator === '||' ? ir.not(test) : test, right, () => left);
  }

  #assignment(node: Syntax.AssignmentExpression | Syntax.UpdateExpression, scope: Scope): Value {
    const target = node.type === 'UpdateExpression' ? node.argument : node.left;
    const place =
      target.type === 'MemberExpression'
        ? this.#placeOf(target, scope)
        : {
            get: () => this.#evaluate(target, scope),
            set: (value: Value) => this.#bind(target, value, scope, false),
          };
    const assign = (value: Value): Value => (place.set(value), value);
    if (node.type === 'UpdateExpression') {
      const before = place.get();
      if (before.type !== 'number')
        throw new Unsupported(`it uses ${node.operator} on what may not be a number`);
      const after = assign(binary(this.#out, node.operator[0], before, new Constant(1)));
      return node.prefix ? after : before;
    }
    const right = (): Value => this.#evaluate(node.right, scope);
    const operator = node.operator.slice(0, -1);
    if (operator === '') return assign(right());
    if (/^(?:&&|\|\||\?\?)$/.test(operator))
      return this.#logical(operator, place.get(), () => assign(right()));
    return assign(binary(this.#out, operator, place.get(), right()));
  }

  #list(nodes: readonly (AnyNode | null)[], scope: Scope): Value[] {
    return nodes.flatMap((node) => {
      if (node !== null && node.type !== 'SpreadElement') return this.#evaluate(node, scope);
      const elements = node && this.#elementsOf(this.#evaluate(node.argument, scope));
      if (!elements) throw new Unsupported('it spreads a list whose length varies');
      return elements;
    });
  }

  #object({ properties }: Syntax.ObjectExpression, scope: Scope): Value {
    const out = this.#out;
    let object = new Made(out, 'object');
    for (const property of properties) {
      if (property.type === 'SpreadElement') {
        const source = this.#evaluate(property.argument, scope);
        const copy = source instanceof Made && source.kind instanceof Copy ? source : undefined;
        if (property === properties[0] && (copy || source.requireRow(out))) {
          object = new Made(out, copy?.kind ?? new Copy(out, source), copy?.entries(out));
          continue;
        }
        if (!(source instanceof Made) || source.kind !== 'object')
          throw new Unsupported('it spreads a record');
        for (const [key, value] of source.entries(out)) object.set(out, key, value);
        continue;
      }
      const key = this.#keyOf(property, scope);
      if (typeof key !== 'string' || property.kind !== 'init')
        throw new Unsupported('it makes a getter, or a field that is not a constant');
      object.set(out, key, this.#evaluate(property.value, scope));
    }
    return object;
  }

  #callExpression(node: Syntax.CallExpression, scope: Scope): Value {
    const out = this.#out;
    const { callee } = node;
    if (node.optional || callee.type === 'ChainExpression') throw new Unsupported('it has an optional call');
    if (callee.type === 'Super')
      return this.#initialise(scope.owner, scope.receiver as Made, this.#list(node.arguments, scope), true);
    if (callee.type !== 'MemberExpression')
      return this.call(this.#evaluate(callee, scope), this.#list(node.arguments, scope));
    const object = this.#objectOf(callee, scope);
    const key = this.#keyOf({ key: callee.property, computed: callee.computed }, scope);
    if (typeof key !== 'string') throw new Unsupported('it calls a method that is not a constant');
    return object.narrow(out, 'string', (receiver) => {
      const args = (): Value[] => this.#list(node.arguments, scope);
      if (hasOwnMethods(receiver, key)) return this.call(this.#member(receiver, key), args(), receiver);
      if (receiver instanceof Made)
        return callOnElements(out, receiver, key, args(), (fn, given) => this.call(fn, given));
      const given = args();
      const isVisit =
        /^(?:every|map|some)$/.test(key) &&
        given[0] instanceof Lambda &&
        given[0].syntax.params.every((param, i) => i < 2 && param.type !== 'RestElement');
      // Such a callback cannot tell a captured list from a copy.
      const copy = isVisit ? this.#elementsOf(receiver) : undefined;
      if (copy !== undefined)
        return callOnElements(out, Made.array(out, copy), key, given, (fn, values) => this.call(fn, values));
      if (receiver instanceof Parts && key === 'map' && given.length === 1)
        return receiver.map(this.#conversion(given[0]));
      if (receiver instanceof Parts && key === 'filter' && given.length === 1 && testsForText(given[0]))
        return new Words(receiver);
      return receiver.invoke(out, key, given) ?? callOnInert(out, receiver, key, given);
    });
  }

  /** A function of a string that cannot throw, and sees nothing else, so that it may be called late or never. */
  #conversion(fn: Value): (part: Value) => Value {
    const lambda = fn instanceof Captured ? fn.lambda : fn;
    const isSafe =
      fn instanceof Global
        ? /^(?:Number|parseFloat|String)$/.test(fn.noun)
        : lambda instanceof Lambda && isConversion(lambda.syntax);
    if (!isSafe) throw new Unsupported('it maps over the result of split');
    return (part) => this.call(fn, [part]);
  }

  #construct(type: Value, args: readonly Value[]): Value {
    const ancestry = type instanceof Captured && type.unit ? type.closure.ancestry(type.unit) : undefined;
    if (!(type instanceof Captured) || ancestry === undefined)
      throw new Unsupported("it calls new on what is not a class of the program's");
    if (ancestry.length > 1 && ancestry.some(({ code }) => code.text.includes('#')))
      throw new Unsupported('it makes an instance of a subclass with private fields');
    const { closure, unit } = type;
    if (!this.#types.has(type.copy.name)) {
      this.#types.set(type.copy.name, {
        code: () => type.copy,
        declares: (key) => closure.method(unit!, key) !== null,
        member: (instance, key) => {
          const method = closure.method(unit!, key);
          if (method === undefined || key === 'constructor') throw new Unsupported(`it reads ${key}`);
          if (method === null) return null;
          return method.isGetter ? this.#inline(type.lambdaOf(method), [], instance) : type.lambdaOf(method);
        },
      });
    }
    return this.#initialise(type, new Made(this.#out, this.#types.get(type.copy.name)!), args, false);
  }

  /** Runs the constructor of `type`; or, for `super(…)`, that of its parent and then its own field initialisers. */
  #initialise(type: Captured, instance: Made, args: readonly Value[], isSuperCall: boolean): Value {
    const { closure, parent } = type;
    const constructor = closure.method(type.unit!, 'constructor');
    const runsOwn = !isSuperCall && constructor?.owner === type.unit;
    if (!runsOwn && parent !== undefined) this.#initialise(parent, instance, args, false);
    if (!runsOwn || parent === undefined) {
      const scope: Scope = { names: new Map(), owner: type, receiver: instance };
      for (const member of (type.unit!.syntax as ClassSyntax).body.body) {
        if (member.type !== 'PropertyDefinition' || member.static) continue;
        instance.set(
          this.#out,
          staticKey(member)!,
          member.value ? this.#evaluate(member.value, scope) : UNDEFINED,
        );
      }
    }
    if (runsOwn) {
      const first = (constructor!.syntax.body as Syntax.BlockStatement).body[0];
      const startsWithSuper =
        first?.type === 'ExpressionStatement' &&
        first.expression.type === 'CallExpression' &&
        first.expression.callee.type === 'Super';
      if (parent !== undefined && !startsWithSuper)
        throw new Unsupported('a constructor does not start with super');
      if (this.#inline(type.lambdaOf(constructor!), args, instance) !== UNDEFINED)
        throw new Unsupported('a constructor returns a value');
    }
    return instance;
  }

  #placing<T>(node: AnyNode, scope: Scope, action: () => T): T {
    try {
      return action();
    } catch (error) {
      throw error instanceof Unsupported ? this.#placed(error, node, scope) : error;
    }
  }

  #placed(error: Unsupported, node: AnyNode, { owner }: Scope): Placed {
    return error instanceof Placed
      ? error
      : new Placed(`${error.message} at ${placeOf(owner.unit!.code, node)}`);
  }

  #refuse(node: AnyNode, scope: Scope, reason: string): never {
    throw this.#placed(new Unsupported(reason), node, scope);
  }
}

function within(parent: Scope, receiver: Value | undefined): Scope {
  return { names: new Map(), parent, owner: parent.owner, receiver };
}

function variableOf(name: string, scope: Scope | undefined): { readonly isConstant: boolean } | undefined {
  return scope && (scope.names.get(name) ?? variableOf(name, scope.parent));
}

/** Whether `key` may be a function of the program's, or a static one of JavaScript's. */
function hasOwnMethods(receiver: Value, key: string): boolean {
  if (receiver instanceof Made) return receiver.kind !== 'array';
  if (!(receiver instanceof Captured)) return receiver instanceof Global;
  const { closure, slot } = receiver;
  return Boolean(closure.field(slot, key) ?? closure.classOf(slot) ?? receiver.unit);
}

/** Whether `fn` is `Boolean`, or another usual way to ask whether a string is not empty. */
function testsForText(fn: Value): boolean {
  if (fn instanceof Global) return fn.noun === 'Boolean';
  const lambda = fn instanceof Captured ? fn.lambda : fn;
  if (!(lambda instanceof Lambda)) return false;
  const source = lambda.scope.owner.unit!.code.text.slice(lambda.syntax.start, lambda.syntax.end);
  return /^\(?(\w+)\)? *=> *\1(?:\.length(?: *> *0)?| *!==? *(?:''|""))?$/.test(source);
}

/** `(x) => +x` or `(x) => x.trim()`. */
function isConversion({ params: [param, ...others], body }: Callable): boolean {
  const isParam = (node: AnyNode): boolean =>
    node.type === 'Identifier' && param?.type === 'Identifier' && node.name === param.name;
  if (others.length > 0) return false;
  if (body.type === 'UnaryExpression') return body.operator === '+' && isParam(body.argument);
  if (body.type !== 'CallExpression' || body.arguments.length > 0 || body.callee.type !== 'MemberExpression')
    return false;
  const { object, property, computed } = body.callee;
  return isParam(object) && staticKey({ key: property, computed }) === 'trim';
}
