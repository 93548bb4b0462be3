// The type of a value that only JavaScript has.
import { DEEPEST_TYPE, isShortPrimitive, MOST_LEAVES, type FieldCheck, type ValueType } from '@tsrdd/records';

/** Undefined unless `value` is a tree of plain arrays and objects, with no getter and no field that is hidden. */
export function plainTypeOf(value: unknown, depth = 0): ValueType | undefined {
  if (typeof value === 'number') return 'number';
  if (typeof value !== 'object') return isShortPrimitive(value) ? 'primitive' : undefined;
  if (value === null) return 'null';
  const prototype: unknown = Object.getPrototypeOf(value);
  if (prototype === Date.prototype) return 'date';
  const isList = prototype === Array.prototype;
  if (
    depth >= DEEPEST_TYPE ||
    (isList ? (value as unknown[]).length > MOST_LEAVES : prototype !== Object.prototype)
  )
    return undefined;
  const names = Reflect.ownKeys(value).filter((name) => !isList || name !== 'length');
  if (names.length > MOST_LEAVES || (isList && names.length !== (value as unknown[]).length))
    return undefined;
  const fields: [string, ValueType][] = [];
  for (const [i, name] of names.entries()) {
    const field = Object.getOwnPropertyDescriptor(value, name)!;
    const isPlain =
      field.enumerable && 'value' in field && (isList ? name === `${i}` : !(name in Object.prototype));
    const type = isPlain && typeof name === 'string' ? plainTypeOf(field.value, depth + 1) : undefined;
    if (type === undefined) return undefined;
    fields.push([name as string, type]);
  }
  return isList ? fields.map(([, type]) => type) : { fields };
}

/** Whether it is null, a number, or an array or object of up to `most` numbers and nothing else. */
export function isSimple(type: ValueType | undefined, most: number): type is ValueType {
  if (typeof type !== 'object') return type === 'number' || type === 'null';
  const parts = 'fields' in type ? type.fields.map(([, field]) => field) : type;
  return parts.length > 0 && parts.length <= most && parts.every((part) => part === 'number');
}

/** Whether no object in a value that has a type has a field which a loop over them would miss. */
export function isBareTree(value: unknown, fields: FieldCheck): boolean {
  if (typeof value !== 'object' || value === null) return true;
  if (!fields.isBare(value)) return false;
  if (Array.isArray(value)) return value.every((element) => isBareTree(element, fields));
  for (const name in value) if (!isBareTree((value as Record<string, unknown>)[name], fields)) return false;
  return true;
}
