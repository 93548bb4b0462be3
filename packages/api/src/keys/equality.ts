/** Equality by value, as used for keys. docs/values.md gives the rules. */
export function keysEqual(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  if (typeof a !== 'object' || typeof b !== 'object') return Number.isNaN(a) && Number.isNaN(b);
  if (a === null || b === null) return false;
  if (Array.isArray(a)) return Array.isArray(b) && sameElements(a, b);
  if (a instanceof Uint8Array) return b instanceof Uint8Array && sameElements(a, b);
  if (a instanceof Map) return b instanceof Map && sameMembers([...a], [...b]);
  if (a instanceof Set) return b instanceof Set && sameMembers([...a], [...b]);
  if ((Object.getPrototypeOf(a) ?? Object.prototype) !== (Object.getPrototypeOf(b) ?? Object.prototype)) {
    return false;
  }
  if (a instanceof Date) return Object.is(a.getTime(), (b as Date).getTime());
  if (a instanceof RegExp) return a.toString() === (b as RegExp).toString();
  if (ArrayBuffer.isView(a) || a instanceof ArrayBuffer)
    return sameElements(elementsOf(a), elementsOf(b as typeof a));
  if (a instanceof Error && a.message !== (b as Error).message) return false;
  return sameFields(a as Record<string, unknown>, b as Record<string, unknown>);
}

/** The numbers in a typed array, or the bytes of a raw buffer. */
export function elementsOf(value: ArrayBufferView | ArrayBuffer): ArrayLike<number | bigint> {
  if (value instanceof ArrayBuffer) return new Uint8Array(value);
  if (value instanceof DataView) return new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
  return value as Uint8Array;
}

function sameElements(a: ArrayLike<unknown>, b: ArrayLike<unknown>): boolean {
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (!keysEqual(a[i], b[i])) return false;
  return true;
}

/** Consumes `b`. Members pair off one to one, since a Set may hold several that are equal by value. */
function sameMembers(a: unknown[], b: unknown[]): boolean {
  if (a.length !== b.length) return false;
  return a.every((member) => {
    const index = b.findIndex((other) => keysEqual(member, other));
    return index >= 0 && b.splice(index, 1).length === 1;
  });
}

function sameFields(a: Record<string, unknown>, b: Record<string, unknown>): boolean {
  const names = Object.keys(a);
  if (names.length !== Object.keys(b).length) return false;
  return names.every((name) => Object.hasOwn(b, name) && keysEqual(a[name], b[name]));
}
