interface MapLike<K, V> {
  has(key: K): boolean;
  get(key: K): V | undefined;
  set(key: K, value: V): unknown;
}

export function getOrInsert<K, V>(table: MapLike<K, V>, key: K, make: () => NoInfer<V>): V {
  if (!table.has(key)) table.set(key, make());
  return table.get(key)!;
}

/** `starts`, and all that `next` leads to from them, in any number of steps. */
export function reachable<T>(starts: Iterable<T>, next: (item: T) => Iterable<T> | undefined): Set<T> {
  const found = new Set(starts);
  for (const item of found) for (const other of next(item) ?? []) found.add(other);
  return found;
}
