// A variable that one function writes and another uses must stay one variable, so it moves into a shared cell.
import type { Link } from '../graph.js';
import { declarationOf } from '../runtime/declarations.js';
import { inOneScope, type VariableUse } from '../runtime/heap.js';
import { isOwnScope, peek, valuesIn, type ScopeView } from '../runtime/inspector.js';
import { ShipError, type Path } from './path.js';
import { isModuleLevel } from './variables.js';
import type { FunctionEntry, Variable, Walk } from './walk.js';

interface User {
  readonly entry: FunctionEntry;
  readonly variable: Variable;
}

export function shareVariables(walk: Walk): void {
  const users = walk.functions.flatMap((entry) => entry.variables.map((variable) => ({ entry, variable })));
  const newCell = ({ slot }: Variable): Link =>
    walk.add({ kind: 'data', type: 'object', keys: ['v'], values: [slot] });
  const move = (variable: Variable, cell: Link): void => {
    variable.slot = cell;
    variable.inCell = true;
  };

  const writers = users.filter(({ variable }) => variable.free.written);
  const written = new Set(writers.map(({ variable }) => variable.free.name));
  const candidates = users.filter(({ variable }) => written.has(variable.free.name));
  for (const writer of writers) {
    refuseStaleImports(walk, writer, users);
    const group = candidates.filter((user) => user === writer || isShared(writer, user, candidates));
    if (group.length === 1) continue;
    const cell =
      (group.find(({ variable }) => variable.inCell)?.variable.slot as Link | undefined) ??
      newCell(writer.variable);
    for (const user of group) {
      if (user.entry.node.class && user.variable.free.onlyCalled) {
        throw refusal(user, 'is called by a class and reassigned by another function');
      }
      move(user.variable, cell);
    }
  }
  // A worker compiles a class once, so its code cannot depend on which functions a later capture brings.
  for (const { entry, variable } of users) {
    if (entry.node.class && !variable.inCell && !variable.free.onlyCalled) move(variable, newCell(variable));
  }
}

/** Whether two functions use one variable. The heap is asked only if nothing else settles it. */
function isShared(a: User, b: User, candidates: readonly User[]): boolean {
  const useOf = ({ entry, variable }: User): VariableUse => [
    entry.visit.value as Function,
    variable.free.name,
  ];
  const answer = evidence(a, b) ?? inOneScope(useOf(a), useOf(b), candidates.map(useOf));
  if (answer !== undefined) return answer;
  throw refusal(
    a,
    'is assigned to by closures that look alike, and it cannot be told whether they come from one call or two',
  );
}

/** The inspector shows copies of scopes, with no identity. Undefined if comparing the copies proves nothing. */
function evidence(a: User, b: User): boolean | undefined {
  const [ours, theirs] = [a.variable.scopes, b.variable.scopes];
  if (a.variable.free.name !== b.variable.free.name || ours[0]?.description !== theirs[0]?.description)
    return false;
  if (!isOwnScope(ours[0])) return true;
  if (ours.length !== theirs.length) return false;
  const location = a.entry.internals!.location!;
  if (location.scriptId !== b.entry.internals!.location!.scriptId) return false;
  if (ours[0].description === 'Module') return true;
  if (!ours.every((scope, i) => looksAlike(scope, theirs[i]))) return false;
  // A getter and its setter.
  const [one, other] = [a.entry.visit, b.entry.visit];
  if (one.edge === 'field' && one.from === other.from && one.key === other.key) return true;
  if (holdsEither(a.entry, b.entry, ours.length)) return true;
  return isModuleLevel(ours) && declarationOf(location, a.variable.free.name)?.topLevel ? true : undefined;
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
    const values = valuesIn(scope);
    if (values.includes(a.visit.value) || values.includes(b.visit.value)) return true;
  }
  return false;
}

/** An import follows the variable that it names, but its copy would not. */
function refuseStaleImports(walk: Walk, { variable: written }: User, users: readonly User[]): void {
  // tsx wraps the body of a CommonJS module in one more function.
  if (!isModuleLevel(written.scopes.slice(1)) || written.scopes[1]?.description === 'Module') return;
  const { name } = written.free;
  const importer = users.find(
    ({ entry, variable }) =>
      variable.scopes[0]?.description === 'Module' &&
      !variable.free.written &&
      Object.is(variable.value, written.value) &&
      declarationOf(entry.internals!.location!, variable.free.name)?.imported === name,
  );
  const path = importer
    ? trailOf(importer)
    : walk.liveExports.find(({ key, value }) => key === name && Object.is(value, written.value));
  if (!path) return;
  throw new ShipError(
    path,
    'is imported from a module that assigns to it while the task runs',
    'Export a function that returns it, and call that.',
  );
}

function trailOf({ entry, variable }: User): Path {
  return { from: entry.visit, edge: 'variable', key: variable.free.name };
}

function refusal(user: User, problem: string): ShipError {
  const fix = `Keep it in an object, which has an identity: const state = { ${user.variable.free.name} }.`;
  return new ShipError(trailOf(user), problem, fix);
}
