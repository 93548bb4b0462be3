// Writes the call that reads a table, as TypeScript to paste.
import type { Column } from './columns.js';
import type { Kind } from './tally.js';

const LONGEST_LINE = 100;

const TYPESCRIPT: Readonly<Record<Kind, string>> = {
  integer: 'number',
  number: 'number',
  bigint: 'bigint',
  boolean: 'boolean',
  date: 'Date',
  string: 'string',
  bytes: 'Uint8Array',
  array: 'unknown[]',
  map: 'Map<unknown, unknown>',
  object: 'Record<string, unknown>',
};

/** With `row`, the call names the type of its rows. */
export function readerCall(method: string, path: string, options: object, row?: readonly Column[]): string {
  const type = row === undefined ? '' : `<${braced(row.map(fieldOf), ';')}>`;
  const last = Object.keys(options).length === 0 ? '' : `, ${literalOf(options)}`;
  return `sc.${method}${type}(${quoted(path)}${last})`;
}

function fieldOf({ name, kinds, nulls, isSometimesAbsent }: Column): string {
  const types = new Set([...kinds.map((kind) => TYPESCRIPT[kind]), ...(nulls > 0 ? ['null'] : [])]);
  return `${keyOf(name)}${isSometimesAbsent ? '?' : ''}: ${[...types].join(' | ')}`;
}

function literalOf(value: unknown): string {
  if (typeof value === 'string') return quoted(value);
  if (typeof value !== 'object' || value === null) return String(value);
  if (Array.isArray(value)) return `[${value.map(literalOf).join(', ')}]`;
  // In a literal, a plain `__proto__` sets the prototype.
  const fields = Object.entries(value).map(
    ([name, field]) => `${name === '__proto__' ? `['${name}']` : keyOf(name)}: ${literalOf(field)}`,
  );
  return braced(fields, ',');
}

function braced(fields: readonly string[], separator: string): string {
  const line = `{ ${fields.join(`${separator} `)} }`;
  if (line.length <= LONGEST_LINE && !line.includes('\n')) return line;
  return `{\n${fields.map((field) => `  ${field.replaceAll('\n', '\n  ')}${separator}\n`).join('')}}`;
}

function keyOf(name: string): string {
  return /^[a-z_$][\w$]*$/i.test(name) ? name : quoted(name);
}

/** It holds nothing that a terminal would act on. */
function quoted(text: string): string {
  const escaped = text
    .replace(/['\\]/g, '\\$&')
    .replace(/[\p{C}\p{Zl}\p{Zp}]/gu, (mark) => `\\u{${mark.codePointAt(0)!.toString(16)}}`);
  return `'${escaped}'`;
}
