import { isShortPrimitive } from '@tsrdd/records';
import { Unsupported, type Builder } from '../ir/builder.js';
import * as ir from '../ir/index.js';
import { DateCell } from '../rewrite/dates.js';
import { MadeObject } from '../rewrite/objects.js';
import { Constant, type Value } from '../rewrite/values.js';

/** A fresh copy of a fold's zero value, which has just been decoded, and so is a tree. */
export function zeroOf(out: Builder, zero: unknown): Value {
  if (isShortPrimitive(zero)) return new Constant(zero as ir.Primitive);
  const prototype: unknown = Object.getPrototypeOf(zero);
  const keys = Object.keys(zero as object);
  if (prototype === Date.prototype && keys.length === 0) return new DateCell(out, ir.literal(Number(zero)));
  const isArray =
    prototype === Array.prototype &&
    keys.length === (zero as unknown[]).length &&
    keys.every((key, i) => key === `${i}`);
  const isObject =
    prototype === Object.prototype && !keys.some((key) => key === '__proto__' || key.startsWith('#'));
  if (!isArray && !isObject) throw new Unsupported('the zero value is not plain data');
  const fields = Object.entries(zero as object).map(([key, field]): [string, Value] => [
    key,
    zeroOf(out, field),
  ]);
  return new MadeObject(out, isArray ? 'array' : 'object', fields);
}
