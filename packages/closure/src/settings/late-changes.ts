// Settings are read after an action's call has returned, and on sync tasks share the program's own packages. So what a
// task sees of one that changes before its job ends depends on timing. This notices that, for a package's main settings.
import { nameIn, partsOf, scopesOf } from '../runtime/parts.js';
import { isObject } from '../runtime/reflect.js';

/** By name: the fields and variables of a package's function, and the fields of the plain objects among them. */
export function stateAround(fn: Function): Map<string, unknown> {
  const state = new Map<string, unknown>();
  const add = (holder: object, prefix: string): void => {
    for (const [label, value] of partsOf(holder)) {
      if (label[0] !== '.') continue;
      const name = prefix + nameIn(label);
      state.set(name, value);
      const isPlain =
        isObject(value) && value !== globalThis && Object.getPrototypeOf(value) === Object.prototype;
      if (prefix === '' && isPlain) add(value, `${name}.`);
    }
  };
  add(fn, '');
  // The scopes of a library of many functions are read far sooner through one of those.
  const isMember = (value: unknown): value is Function => typeof value === 'function' && value !== fn;
  for (const scope of scopesOf((state.size > 100 && [...state.values()].find(isMember)) || fn))
    add(scope, '');
  return state;
}

/** Whether something has changed since `before` whose name, or new value, the driver's code has. Packages change much as they are used. */
export function hasChanged(
  fn: Function,
  before: ReadonlyMap<string, unknown>,
  isOnDriver: (word: string) => boolean,
): boolean {
  return [...stateAround(fn)].some(([path, value]) => {
    if (!before.has(path) || Object.is(before.get(path), value)) return false;
    const name = path.split('.').at(-1)!;
    if (typeof value === 'string' && isOnDriver(value)) return true;
    return name.length > 1 && [name, `set${name[0].toUpperCase()}${name.slice(1)}`].some(isOnDriver);
  });
}
