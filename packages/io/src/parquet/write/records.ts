import { TsrddError } from '@tsrdd/api';
import { describeRecord } from '@tsrdd/api/internal';

const showsAll = new WeakMap<object, boolean>();

/** Whether the instances of a class keep all that they are in their own fields, and mean nothing else by them. */
function isTransparent(prototype: object | null): boolean {
  if (prototype === null || Object.getPrototypeOf(prototype) === null) return true;
  let verdict = showsAll.get(prototype);
  if (verdict === undefined) {
    const hides = /\[native code\]|\.#[\w$]/.test(String(prototype.constructor));
    verdict = !hides && !('toJSON' in prototype) && isTransparent(Object.getPrototypeOf(prototype));
    showsAll.set(prototype, verdict);
  }
  return verdict;
}

/** Whether `value` is written as a group of its fields. */
export function isGroup(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false;
  const prototype = Object.getPrototypeOf(value) as object | null;
  return prototype === Object.prototype || isTransparent(prototype);
}

export function rowOf(record: unknown, format: string): Record<string, unknown> {
  if (isGroup(record)) return record;
  throw new TsrddError(
    'UNSUPPORTED_VALUE',
    `A row of ${format} is an object with named fields, but a record is ${describeRecord(record)}. Map it to one, as in ([key, value]) => ({ key, value }).`,
  );
}
