// Instances of the program's classes, whose constructors are written out in place.
import type { BlockStatement } from 'acorn';
import { Unsupported } from '../../ir/builder.js';
import { staticKey, type ClassSyntax } from '../../syntax/nodes.js';
import { LexicalScope } from '../../syntax/scope.js';
import type { Evaluator } from './evaluator.js';
import { Captured, type VariableScope } from '../functions.js';
import { MadeObject, type InstanceType } from '../objects.js';
import { UNDEFINED, type Value } from '../values.js';

export function construct(evaluator: Evaluator, type: Value, args: readonly Value[]): Value {
  const ancestry = type instanceof Captured && type.unit ? type.closure.ancestry(type.unit) : undefined;
  if (!(type instanceof Captured) || ancestry === undefined)
    throw new Unsupported("it calls new on what is not a class of the program's");
  if (ancestry.length > 1 && ancestry.some(({ syntax }) => hasPrivateMembers(syntax as ClassSyntax)))
    throw new Unsupported('it makes an instance of a subclass with private fields');
  const { classes, out } = evaluator;
  const { name } = type.copy;
  if (!classes.has(name)) classes.set(name, instanceTypeOf(evaluator, type));
  return initialise(evaluator, type, new MadeObject(out, classes.get(name)!), args, false);
}

function hasPrivateMembers({ body }: ClassSyntax): boolean {
  return body.body.some((member) => member.type !== 'StaticBlock' && staticKey(member)!.startsWith('#'));
}

function instanceTypeOf(evaluator: Evaluator, type: Captured): InstanceType {
  const { closure, unit } = type;
  return {
    code: () => type.copy,
    declares: (key) => closure.method(unit!, key) !== null,
    member: (instance, key) => {
      const method = closure.method(unit!, key);
      if (method === undefined || key === 'constructor') throw new Unsupported(`it reads ${key}`);
      if (method === null) return null;
      return method.isGetter ? evaluator.call(type.lambdaOf(method), [], instance) : type.lambdaOf(method);
    },
  };
}

/** Runs the constructor of `type`; or, for `super(…)`, that of its parent and then its own field initialisers. */
export function initialise(
  evaluator: Evaluator,
  type: Captured,
  instance: MadeObject,
  args: readonly Value[],
  isSuperCall: boolean,
): Value {
  const { closure, parent } = type;
  const constructor = closure.method(type.unit!, 'constructor');
  const runsOwn = !isSuperCall && constructor?.owner === type.unit;
  if (!runsOwn && parent !== undefined) initialise(evaluator, parent, instance, args, false);
  if (!runsOwn || parent === undefined) {
    const scope: VariableScope = new LexicalScope({ owner: type, receiver: instance });
    for (const member of (type.unit!.syntax as ClassSyntax).body.body) {
      if (member.type !== 'PropertyDefinition' || member.static) continue;
      const value = member.value ? evaluator.evaluate(member.value, scope) : UNDEFINED;
      instance.set(evaluator.out, staticKey(member)!, value);
    }
  }
  if (runsOwn) {
    const first = (constructor!.syntax.body as BlockStatement).body[0];
    const startsWithSuper =
      first?.type === 'ExpressionStatement' &&
      first.expression.type === 'CallExpression' &&
      first.expression.callee.type === 'Super';
    if (parent !== undefined && !startsWithSuper)
      throw new Unsupported('a constructor does not start with super');
    if (evaluator.call(type.lambdaOf(constructor!), args, instance) !== UNDEFINED)
      throw new Unsupported('a constructor returns a value');
  }
  return instance;
}
