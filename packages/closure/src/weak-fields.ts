// Compilers turn `#private` fields into weak collections beside their class, keyed by its instances. Some code does so by hand.
export type WeakCollection = WeakMap<object, unknown> | WeakSet<object>;
/** With the name of its variable. */
export type WeakField = readonly [name: string, collection: WeakCollection];

/** Whether `source` files its `this` under the variable, as `name.set(this, …)` or `helper(this, name)` does. */
export function keysByThis(source: string, name: string): boolean {
  const word = name.replaceAll('$', '\\$');
  return (
    !/cache|memo/i.test(name) &&
    new RegExp(`(?<![\\w$])${word}\\.(?:set|add)\\(\\s*this\\b|\\(\\s*this,\\s*${word}[\\s,)]`).test(source)
  );
}

/** An instance's `#private` state, with its weak fields as one more item. */
export function withWeakFields(
  privates: unknown[] | undefined,
  fields: readonly WeakField[] | undefined,
  instance: object,
): unknown[] | undefined {
  if (!fields?.length) return privates;
  const held = fields.flatMap(([name, it]) =>
    it.has(instance) ? [[name, 'get' in it ? it.get(instance) : true]] : [],
  );
  return [...(privates ?? []), Object.fromEntries(held)];
}

/** Returns `instance`. */
export function writeWeakFields(
  instance: object,
  fields: readonly WeakField[] = [],
  state?: unknown,
): object {
  const held = (state as Record<string, unknown>[] | undefined)?.at(-1) ?? {};
  for (const [name, collection] of fields)
    if (Object.hasOwn(held, name)) addEntry(collection, instance, held[name]);
  return instance;
}

export function addEntry(collection: WeakCollection, key: object, value: unknown): void {
  if ('set' in collection) collection.set(key, value);
  else collection.add(key);
}
