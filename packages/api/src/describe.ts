const MAX_ITEMS = 5;
const MAX_TEXT = 80;

/** A short rendering of any value for an error message. */
export function describe(value: unknown, depth = 2): string {
  switch (typeof value) {
    case 'string':
      return JSON.stringify(value.length > MAX_TEXT ? `${value.slice(0, MAX_TEXT)}…` : value);
    case 'bigint':
      return `${value}n`;
    case 'function':
      return value.name ? `function ${value.name}` : 'a function';
    case 'object':
      return value === null ? 'null' : describeObject(value, depth);
    default:
      return Object.is(value, -0) ? '-0' : String(value);
  }
}

/** The contexts and tasks on this thread that have `showRecords` off. While there is one, none shows them. */
let hiders = 0;

/** Returns a function that undoes it. */
export function hideRecords(): () => void {
  hiders++;
  return () => {
    hiders--;
  };
}

export function showsRecords(): boolean {
  return hiders === 0;
}

/** `describe`, for a record, a key or any part of one. */
export function describeRecord(value: unknown, depth?: number): string {
  return showsRecords()
    ? describe(value, depth)
    : `<a hidden ${Array.isArray(value) ? 'array' : typeof value}>`;
}

function describeObject(value: object, depth: number): string {
  if (value instanceof Date) return `Date(${value.toJSON() ?? 'invalid'})`;
  if (Array.isArray(value)) return `[${list(value, depth, (item) => describe(item, depth - 1))}]`;
  const type: unknown = Object.getPrototypeOf(value)?.constructor?.name;
  const prefix = typeof type === 'string' && type !== 'Object' ? `${type} ` : '';
  if (Symbol.iterator in value || value instanceof Promise) return `a ${prefix.trim() || 'collection'}`;
  const fields = list(
    Object.entries(value),
    depth,
    ([name, item]) => `${name}: ${describe(item, depth - 1)}`,
  );
  return `${prefix}{${fields && ` ${fields} `}}`;
}

function list<T>(items: readonly T[], depth: number, show: (item: T) => string): string {
  const shown = depth > 0 ? items.slice(0, MAX_ITEMS).map(show) : [];
  return (items.length > shown.length ? [...shown, '…'] : shown).join(', ');
}
