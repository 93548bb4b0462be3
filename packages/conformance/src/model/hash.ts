/** The placement hash, in exact arithmetic. */
export function hash(key: unknown): bigint {
  return BigInt.asIntN(32, unwrapped(key));
}

function unwrapped(key: unknown): bigint {
  if (key === null || key === undefined) return 0n;
  if (typeof key === 'boolean') return key ? 1231n : 1237n;
  if (typeof key === 'string')
    return polynomial(
      0n,
      key.split('').map((unit) => BigInt(unit.charCodeAt(0))),
    );
  if (typeof key === 'bigint') return key >= -(2n ** 63n) && key < 2n ** 63n ? long(key) : hash(String(key));
  if (typeof key === 'number') return number(key);
  if (key instanceof Date) return Number.isNaN(key.getTime()) ? 0n : long(BigInt(key.getTime()));
  if (key instanceof Uint8Array) return hash([...key].map((byte) => (byte < 128 ? byte : byte - 256)));
  if (Array.isArray(key) || ArrayBuffer.isView(key))
    return polynomial(1n, Array.from(key as unknown[], hash));
  if (key instanceof RegExp) return hash(String(key));
  if (key instanceof Error) return hash(key.message);
  if (key instanceof Set) return sum([...key].map(hash));
  const entries: [unknown, unknown][] = key instanceof Map ? [...key] : Object.entries(key);
  return sum(entries.map(([name, value]) => hash(name) ^ hash(value)));
}

function number(key: number): bigint {
  if (Number.isSafeInteger(key)) return key >= -(2 ** 31) && key < 2 ** 31 ? BigInt(key) : long(BigInt(key));
  if (Number.isNaN(key)) return long(0x7ff8_0000_0000_0000n);
  return long(new BigInt64Array(Float64Array.of(key).buffer)[0]);
}

function long(value: bigint): bigint {
  const bits = BigInt.asUintN(64, value);
  return bits ^ (bits >> 32n);
}

function polynomial(start: bigint, terms: readonly bigint[]): bigint {
  return terms.reduce((total, term) => BigInt.asIntN(32, 31n * total + term), start);
}

function sum(terms: readonly bigint[]): bigint {
  return terms.reduce((total, term) => total + term, 0n);
}
