import { elementsOf, keysEqual } from './equality.js';

/** A `Map` that compares keys by value. Of equal keys, it keeps the first. */
export class KeyMap<K, V> extends Map<K, V> {
  /** The object keys in the map, by fingerprint. */
  readonly #objectKeys = new Map<string, K[]>();

  constructor(entries: Iterable<readonly [K, V]> = []) {
    super();
    for (const [key, value] of entries) this.set(key, value);
  }

  override get(key: K): V | undefined {
    return super.get(this.#stored(key));
  }

  override has(key: K): boolean {
    return super.has(this.#stored(key));
  }

  override set(key: K, value: V): this {
    if (!isObject(key)) return super.set(key, value);
    const print = fingerprint(key);
    const similar = this.#objectKeys.get(print) ?? [];
    const stored = similar.find((other) => keysEqual(other, key));
    if (stored === undefined) this.#objectKeys.set(print, [...similar, key]);
    return super.set(stored ?? key, value);
  }

  override delete(key: K): boolean {
    const stored = this.#stored(key);
    if (isObject(stored)) {
      const print = fingerprint(stored);
      const rest = this.#objectKeys.get(print)?.filter((other) => other !== stored) ?? [];
      if (rest.length > 0) this.#objectKeys.set(print, rest);
      else this.#objectKeys.delete(print);
    }
    return super.delete(stored);
  }

  override clear(): void {
    this.#objectKeys.clear();
    super.clear();
  }

  #stored(key: K): K {
    if (!isObject(key)) return key;
    return this.#objectKeys.get(fingerprint(key))?.find((other) => keysEqual(other, key)) ?? key;
  }
}

// Deep-equality helpers compare constructors, and to its users this is a Map.
Object.defineProperty(KeyMap.prototype, 'constructor', { value: Map });

function isObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null;
}

/** The same for equal keys, and rarely for others. The placement hash collides too easily to serve here. */
function fingerprint(key: unknown): string {
  if (typeof key === 'string') return `${key.length}"${key}`;
  if (!isObject(key)) return String(key);
  if (Array.isArray(key)) return `[${Array.from(key, fingerprint).join()}]`;
  if (ArrayBuffer.isView(key) || key instanceof ArrayBuffer) return Array.from(elementsOf(key)).join();
  if (key instanceof Date) return `@${key.getTime()}`;
  if (key instanceof RegExp) return key.toString();
  if (key instanceof Error) return fingerprint(key.message);
  const members: Iterable<unknown> = key instanceof Map || key instanceof Set ? key : Object.entries(key);
  return `{${Array.from(members, fingerprint).sort().join()}}`;
}
