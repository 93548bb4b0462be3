import { describeRecord } from '../describe.js';
import { TsrddError } from '../errors.js';
import { ARRAY } from '../values/built-in-kinds.js';
import type { Hashes } from '../values/kind.js';
import { classify, keyOf } from '../values/table.js';

const float = new DataView(new ArrayBuffer(8));

/** The 32-bit hash that places a key: the JVM's `hashCode` where it has one. See docs/placement.md. */
export function hashKey(key: unknown): number {
  if (typeof key === 'string') return hashString(key);
  if (typeof key === 'number') return (key | 0) === key ? key | 0 : hashWideNumber(key);
  if (key === null || key === undefined) return 0;
  if (typeof key === 'object') return hashObject(key);
  if (typeof key === 'boolean') return key ? 1231 : 1237;
  if (typeof key === 'bigint') return hashBigint(key);
  throw new TsrddError(
    'UNSUPPORTED_VALUE',
    `A ${typeof key} cannot be part of a key: ${describeRecord(key)}.`,
  );
}

function hashString(text: string): number {
  let hash = 0;
  for (let i = 0; i < text.length; i++) hash = (Math.imul(hash, 31) + text.charCodeAt(i)) | 0;
  return hash;
}

function hashLong(value: number): number {
  return value ^ Math.floor(value / 2 ** 32);
}

function hashWideNumber(value: number): number {
  if (Number.isSafeInteger(value)) return hashLong(value);
  if (Number.isNaN(value)) return 0x7ff80000;
  float.setFloat64(0, value);
  return float.getInt32(0) ^ float.getInt32(4);
}

function hashBigint(value: bigint): number {
  if (BigInt.asIntN(64, value) !== value) return hashString(value.toString());
  return Number(BigInt.asIntN(32, value ^ (value >> 32n)));
}

const HASHES: Hashes = { key: hashKey, list: hashList, long: hashLong };

function hashObject(key: object): number {
  if (Array.isArray(key) && key.constructor === Array) return hashList(key);
  const { kind } = classify(key);
  if (kind === ARRAY) return hashList(key as unknown[]);
  if (kind !== undefined) return kind.hash?.(key, HASHES) ?? hashKey(keyOf(kind, key));
  let hash = 0;
  for (const [name, value] of Object.entries(key)) hash = (hash + (hashString(name) ^ hashKey(value))) | 0;
  return hash;
}

function hashList(items: ArrayLike<unknown>): number {
  let hash = 1;
  for (let i = 0; i < items.length; i++) hash = (Math.imul(hash, 31) + hashKey(items[i])) | 0;
  return hash;
}
