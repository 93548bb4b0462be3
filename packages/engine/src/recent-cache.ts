/** Remembers values by key, and forgets the oldest beyond `capacity`. */
export class RecentCache<V> {
  readonly #values = new Map<string, V>();
  readonly #capacity: number;

  constructor(capacity: number) {
    this.#capacity = capacity;
  }

  obtain(key: string, create: () => V): V {
    let value = this.#values.get(key);
    if (value === undefined) {
      if (this.#values.size >= this.#capacity) this.#values.delete(this.#values.keys().next().value!);
      this.#values.set(key, (value = create()));
    }
    return value;
  }
}
