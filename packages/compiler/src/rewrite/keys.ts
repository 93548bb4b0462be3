// Keys that go from the input's bytes to their canonical bytes, and are never strings.
import type { Builder } from '../ir/builder.js';
import * as ir from '../ir/index.js';
import { Needs } from '../summary/needs.js';
import { elementsOf } from './objects.js';
import { bytesOf, Joined, Span } from './text.js';
import { Dynamic, type Value } from './values.js';

const MOST_PARTS = 8;

function joinedKey(out: Builder, key: Joined): string | undefined {
  const parts = key.parts.map((part) => {
    if (part instanceof Span) return `appendSpan(${ir.print(part.start)}, ${ir.print(part.end)})`;
    if (part instanceof Dynamic) return `appendString(${ir.print(part.code())})`;
    const bytes = bytesOf(part);
    return bytes?.every((byte) => byte < 128)
      ? [...bytes].map((byte) => `appendByte(${byte})`).join(' && ')
      : undefined;
  });
  if (parts.length > MOST_PARTS || parts.includes(undefined)) return undefined;
  const start = out.variable('number').name;
  const asString = `(keys.position = ${start}, primitiveKey(${ir.print(key.code(out))}))`;
  return `(${start} = keys.position++, ${parts.join(' && ')} && closeKey(${start}) || ${asString})`;
}

function primitiveKey(out: Builder, key: Value): string | undefined {
  if (key instanceof Span) return `spanKey(${ir.print(key.start)}, ${ir.print(key.end)})`;
  if (key.type === 'object') return undefined;
  if (key.type === 'number') return `numberKey(${ir.print(key.code(out))})`;
  const joined = key instanceof Joined ? joinedKey(out, key) : undefined;
  return (
    joined ?? `primitiveKey(${out.let('any', key.build(out, Needs.all('it is a key'), new Set())).name})`
  );
}

/** Code that writes the canonical bytes of a primitive or a list of them, and says whether it could. */
export function keyWriter(out: Builder, key: Value): string | undefined {
  const parts = elementsOf(out, key)?.map((element) => primitiveKey(out, element));
  if (parts === undefined) return primitiveKey(out, key);
  return parts.length > MOST_PARTS || parts.includes(undefined)
    ? undefined
    : [`listKey(${parts.length})`, ...parts].join(' && ');
}
