// A variable that one function writes and another uses must stay one variable, so it moves into a shared cell.
import type { Link } from '../graph.js';
import { peek, type ScopeView } from '../runtime/inspector.js';
import type { FunctionEntry, Session, Variable } from './session.js';
import { Refusal } from './trail.js';

interface User {
  readonly entry: FunctionEntry;
  readonly variable: Variable;
}

export function shareVariables(session: Session): void {
  const users = session.functions.flatMap((entry) =>
    entry.variables.map((variable) => ({ entry, variable })),
  );
  const newCell = ({ slot }: Variable): Link =>
    session.walk.add({ kind: 'data', type: 'object', keys: ['v'], values: [slot] });
  const move = (variable: Variable, cell: Link): void => {
    variable.slot = cell;
    variable.inCell = true;
  };

  for (const writer of users) {
    if (!writer.variable.free.written) continue;
    const { name } = writer.variable.free;
    const others = users.filter(
      (user) => user !== writer && user.variable.free.name === name && isShared(writer, user),
    );
    if (others.length === 0) continue;
    const group = [writer, ...others];
    const cell =
      (group.find(({ variable }) => variable.inCell)?.variable.slot as Link | undefined) ??
      newCell(writer.variable);
    for (const { entry, variable } of group) {
      if (entry.node.class && !needsCell(variable)) {
        throw refusal({ entry, variable }, 'is called by a class and reassigned by another function');
      }
      move(variable, cell);
    }
  }
  // A worker compiles a class once, so its code cannot depend on which functions a later capture brings.
  for (const { entry, variable } of users) {
    if (entry.node.class && !variable.inCell && needsCell(variable)) move(variable, newCell(variable));
  }
}

function needsCell({ free }: Variable): boolean {
  return !free.onlyCalled;
}

/** The inspector shows copies of scopes, with no identity. So two are compared, and then proof is looked for. */
function isShared(a: User, b: User): boolean {
  const [ours, theirs] = [a.variable.scopes, b.variable.scopes];
  if (ours.length !== theirs.length || ours[0].description !== theirs[0].description) return false;
  if (/^(?:Script|Global)$/.test(ours[0].description)) return true;
  const [here, there] = [a.entry.internals!.location, b.entry.internals!.location];
  if (here?.scriptId !== there?.scriptId) return false;
  if (ours[0].description === 'Module') return true;
  if (!ours.every((scope, i) => looksAlike(scope, theirs[i]))) return false;
  if (holdsEither(a.entry, b.entry, ours.length)) return true;
  const isTwin = here?.lineNumber === there?.lineNumber && here?.columnNumber === there?.columnNumber;
  // The outermost scope, if it has no name, is the body of a CommonJS module.
  const isModuleBody =
    ours[0].description === 'Closure' &&
    ours.slice(1).every(({ description }) => /^(?:Script|Global)$/.test(description));
  if (isModuleBody && !isTwin) return true;
  throw refusal(
    a,
    'is assigned to by closures that may or may not come from the same call, so it cannot be told whether they share it',
  );
}

function looksAlike(a: ScopeView, b: ScopeView): boolean {
  if (a.description !== b.description) return false;
  if (a.object === b.object) return true;
  const names = Object.keys(a.object);
  return (
    names.length === Object.keys(b.object).length &&
    names.every((name) => Object.hasOwn(b.object, name) && Object.is(peek(a, name), peek(b, name)))
  );
}

/** Two calls would each make their own function, so scopes that hold the very same one are one scope. */
function holdsEither(a: FunctionEntry, b: FunctionEntry, depth: number): boolean {
  const [ours, theirs] = [a.internals!.scopes, b.internals!.scopes];
  for (let i = depth; i <= Math.min(ours.length, theirs.length); i++) {
    const scope = ours.at(-i)!;
    if (!looksAlike(scope, theirs.at(-i)!)) return false;
    const values = Object.keys(scope.object).map((name) => peek(scope, name));
    if (values.includes(a.visit.value) || values.includes(b.visit.value)) return true;
  }
  return false;
}

function refusal({ entry, variable }: User, problem: string): Refusal {
  const { name } = variable.free;
  const fix = `Keep it in an object, which has an identity: const state = { ${name} }.`;
  return new Refusal({ from: entry.visit, edge: 'variable', key: name }, problem, fix);
}
