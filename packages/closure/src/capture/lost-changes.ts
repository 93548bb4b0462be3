// Finds changes that a function makes to what it captured, and that nothing will ever see.
import { HANDLE, type Handle } from '@tsrdd/api/internal';
import { types } from '../runtime/node.js';
import { chainOf, ownValue, sourceOf } from '../runtime/reflect.js';
import { accessesOf, mayWrite, type Access, type Path } from '../source/accesses.js';
import { shapeOf } from '../source/shape.js';
import { THIS } from './receiver.js';
import type { FunctionEntry, Variable, Walk } from './walk.js';

export interface LostChange {
  /** Names the place in the source, which is warned of once. */
  readonly key: string;
  /** Follows the operation and its call site. */
  readonly message: string;
  /** If another step of the task captures this too, the change may be meant for that step. */
  readonly object?: object;
}

const USE_ACCUMULATOR =
  "That changes only the task's copy, never the driver's. To count or collect across tasks, use sc.accumulator().";
const USE_PER_WORKER =
  'Each task starts from its own copy, so that happens again in every task. To make it once in each worker, use sc.perWorker().';
const USE_COLLECT =
  "That changes only the task's copy, and nothing reads it. Return the values and collect() them, or use sc.accumulator().";
const MAKES_SOMETHING = /^\s*(?:(?:\?\?|\|\|)=|=\s*(?:await|new)\b|=\s*[\w$.]+\s*(?:\(|\?\?|\|\|)|=\s*\(0,)/;

const MINIFIED_COLUMN = 300;

interface Use extends Access {
  readonly entry: FunctionEntry;
  readonly object: object;
}

export function lostChanges(walk: Walk): LostChange[] {
  // In a minified bundle, a helper may as well be a package's.
  const entries = walk.functions.filter(
    ({ isProgram, visit, place }) => isProgram && (!visit.from || place.column < MINIFIED_COLUMN),
  );
  const { operation } = walk.origin;
  // What these capture is copied once for each worker, and lives as long.
  const lasts = operation === 'perWorker' || operation === 'setup';
  const found = entries.flatMap((entry) =>
    entry.variables.flatMap((variable) => assignment(entry, variable, lasts) ?? []),
  );
  // A method may write where its caller shows no sign of it.
  if (lasts || !(operation.startsWith('foreach') || entries.some(({ shape }) => mayWrite(shape.source))))
    return found;

  const uses = entries.flatMap((entry) => usesOf(entry, operation));
  for (const use of uses) {
    if (use.kind === 'read' || !isCalled(use.entry)) continue;
    const { entry, name, object, path, kind } = use;
    const known = path.slice(0, path.includes(undefined) ? path.indexOf(undefined) : undefined);
    const shown = [name, ...known].join('.');
    const key = `${placeOf(entry)} ${name}`;
    const target = changedBy(use);
    if (target === 'broadcast') {
      const message =
        `changes \`${shown}\`. A broadcast is read-only: the change never reaches the driver, and other tasks may or ` +
        'may not see it. To collect across tasks, use sc.accumulator().';
      found.push({ key, message });
    } else if (target !== 'copy' || walk.nodeAt(walk.links.get(object))?.kind === 'reference') continue;
    else if (kind === 'fill' && known.length === path.length)
      found.push({ key, message: `fills \`${shown}\` on first use. ${USE_PER_WORKER}` });
    else if (
      !uses.some((other) => other.object === object && other.result === 'used' && overlap(other.path, path))
    )
      found.push({ key, object, message: `changes the captured object \`${shown}\`. ${USE_COLLECT}` });
  }
  return found;
}

/** Classes and objects bring along methods that the task may never call. */
function isCalled({ visit, node }: FunctionEntry): boolean {
  let at = visit;
  while (at.from && at.edge === 'variable') at = at.from;
  return !at.from && !node.class;
}

function placeOf({ place }: FunctionEntry): string {
  return `${place.file}:${place.line}:${place.column}`;
}

function assignment(entry: FunctionEntry, { free, value }: Variable, lasts: boolean): LostChange | undefined {
  if (!free.written) return undefined;
  const { source, offset } = entry.shape;
  const isLazy =
    (value === undefined || value === null) &&
    free.references.some(
      ({ use, end }) => use === 'write' && MAKES_SOMETHING.test(source.slice(end - offset)),
    );
  const isRead = free.references.some(({ use }) => use !== 'write') || /(?:\?\?|\|\|)=/.test(source);
  if (isLazy && isRead && lasts) return undefined;
  return {
    key: `${placeOf(entry)} ${free.name}`,
    message: `assigns to the captured variable \`${free.name}\`. ${isLazy || lasts ? `${USE_PER_WORKER} To count or collect across tasks, use sc.accumulator().` : USE_ACCUMULATOR}`,
  };
}

function usesOf(entry: FunctionEntry, operation: string): Use[] {
  const held = entry.variables.filter(({ value }) => typeof value === 'object' && value !== null);
  if (held.length === 0) return [];
  const objects = new Map(
    held.map(({ free, value }) => [free.name === THIS ? 'this' : free.name, value as object]),
  );
  const isRoot = !entry.visit.from;
  return accessesOf(entry.shape).flatMap((access) => {
    const object = objects.get(access.name);
    if (!object) return [];
    // A helper that ends in `list.push(x)` is not called for the new length.
    const isIgnored = isRoot
      ? operation.startsWith('foreach')
      : access.kind === 'write' && access.method !== undefined;
    const result = access.result !== 'returned' ? access.result : isIgnored ? 'unused' : 'used';
    return throughMethod({ ...access, result, entry, object });
  });
}

/** A call to a method of the program's, as in `stats.record(x);`, does what the method does to `this`. */
function throughMethod(use: Use): Use[] {
  if (use.method === undefined || use.result !== 'unused') return [use];
  const holder = use.path.reduce(fieldOf, use.object);
  const method = fieldOf(holder, use.method);
  const shape = typeof method === 'function' && !(HANDLE in (holder as object)) && shapeOf(sourceOf(method));
  if (!shape || !shape.usesThis) return [use];
  const inner = accessesOf(shape).filter(({ name }) => name === 'this');
  return inner.map(({ path, method: called, kind, result }) => ({
    ...use,
    path: [...use.path, ...path],
    method: called,
    kind: kind === 'fill' ? 'write' : kind,
    // What a further method does is not known.
    result:
      kind === 'read' && called !== undefined && result === 'unused' && path.length === 0 ? 'used' : result,
  }));
}

/** No getter runs. */
function fieldOf(holder: unknown, key: string | undefined): unknown {
  if (key === undefined) return undefined;
  const owner = chainOf(holder).find((it) => Object.hasOwn(it, key));
  return ownValue(owner, key);
}

/** Undefined unless the write surely changes data, and does nothing else. */
function changedBy({ object, path, method }: Use): 'copy' | 'broadcast' | undefined {
  let value: unknown = object;
  let owner: 'copy' | 'broadcast' = 'copy';
  for (const key of method === undefined ? path.slice(0, -1) : path) {
    if (key === undefined) return method === undefined || method === 'push' ? owner : undefined;
    const handle = (value as { [HANDLE]?: Handle })[HANDLE];
    if (handle && (handle.kind !== 'broadcast' || key !== 'value')) return undefined;
    if (handle) owner = 'broadcast';
    value = handle ? tryValue(value as { value: unknown }) : fieldOf(value, key);
    if (typeof value !== 'object' || value === null || types.isProxy(value)) return undefined;
  }
  if (HANDLE in (value as object) || value === process.env) return undefined;
  if (method !== undefined)
    return Array.isArray(value) || types.isMap(value) || types.isSet(value) ? owner : undefined;
  const key = path.at(-1);
  const inherited = chainOf(value).find((it) => key !== undefined && Object.hasOwn(it, key));
  const isSetter = inherited && inherited !== value && ownValue(inherited, key!) === undefined;
  return isSetter ? undefined : owner;
}

function tryValue(broadcast: { value: unknown }): unknown {
  try {
    return broadcast.value;
  } catch {
    // It was destroyed, which the task will say.
    return undefined;
  }
}

function overlap(a: Path, b: Path): boolean {
  return a.every((key, i) => i >= b.length || key === undefined || b[i] === undefined || key === b[i]);
}
