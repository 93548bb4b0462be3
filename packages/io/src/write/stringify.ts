import { describeRecord, explainOverflow } from '@tsrdd/api/internal';
import { FieldPath } from './field-path.js';
import { isTypedList } from './typed-list.js';

/** Whether `JSON.stringify` alone is right, which is so for nearly all records. */
function isSimple(value: unknown, levels: number): boolean {
  if (typeof value === 'number') return Number.isFinite(value) && !Object.is(value, -0);
  if (typeof value !== 'object')
    return typeof value === 'string' || typeof value === 'boolean' || value === undefined;
  if (value === null) return true;
  const prototype: unknown = Object.getPrototypeOf(value);
  if (levels === 0 || (prototype !== Object.prototype && prototype !== Array.prototype)) return false;
  if (Array.isArray(value)) return value.every((item) => isSimple(item, levels - 1));
  for (const name in value) if (!isSimple((value as Record<string, unknown>)[name], levels - 1)) return false;
  return true;
}

function stringify(given: unknown, trail: FieldPath): string {
  if (given instanceof Date && Number.isNaN(given.getTime())) throw trail.refuse('an invalid date');
  const convertible = given as { toJSON?(): unknown } | undefined;
  const converted =
    typeof convertible?.toJSON === 'function' && !Buffer.isBuffer(given) ? convertible.toJSON() : given;
  const value = isTypedList(converted) ? Array.from<unknown>(converted) : converted;
  if (value !== converted && isSimple(value, 1)) return JSON.stringify(value);
  if (typeof value === 'bigint') return String(value);
  if (Object.is(value, -0)) return '-0';
  if (isSimple(value, 0)) return JSON.stringify(value) ?? 'null';
  // Maps, sets, bytes, errors and the like keep their contents where JSON would not see them.
  const isOrdinary = Array.isArray(value) || Object.prototype.toString.call(value) === '[object Object]';
  if (!isOrdinary)
    throw trail.refuse(
      typeof value === 'object' ? `a ${String(value?.constructor?.name)}` : describeRecord(value),
    );
  trail.enter(value as object);
  const member = (step: string | number, item: unknown): string => {
    trail.at(step);
    return stringify(item, trail);
  };
  const text = Array.isArray(value)
    ? `[${Array.from(value, (item, i) => member(i, item)).join()}]`
    : `{${Object.entries(value as object)
        .filter(([, item]) => item !== undefined)
        .map(([name, item]) => `${JSON.stringify(name)}:${member(name, item)}`)
        .join()}}`;
  trail.leave();
  return text;
}

/** Like `JSON.stringify`, but keeps bigints and -0, writes typed arrays as lists, and refuses what that would turn into null or `{}`. */
export function toJson(value: unknown, maxDepth: number, target = 'JSON', root = 'record'): string {
  if (isSimple(value, Math.min(16, maxDepth))) return JSON.stringify(value) ?? 'null';
  try {
    return stringify(value, new FieldPath(maxDepth, target, root));
  } catch (error) {
    throw explainOverflow(error, root);
  }
}
