import { createHash, type Hash } from 'node:crypto';

/** Gives what stands for a value in a digest, or undefined to take the value as it is. */
export type Substitute = (value: unknown) => string | undefined;

/** A SHA-256 of plain data that depends on no order of fields, and in which an undefined field is a missing one. */
export function digestOf(data: unknown, substitute?: Substitute): string {
  const hash = createHash('sha256');
  const texts: string[] = [];
  write(data, texts, hash, substitute);
  return hash.update(texts.join('')).digest('hex');
}

const MOST_WAITING = 4096;

function write(value: unknown, texts: string[], hash: Hash, substitute: Substitute | undefined): void {
  if (texts.length > MOST_WAITING) hash.update(texts.splice(0).join(''));
  const standIn = substitute?.(value);
  if (standIn !== undefined) texts.push(`<${standIn}>`);
  else if (typeof value === 'string') texts.push(JSON.stringify(value));
  else if (typeof value !== 'object' || value === null)
    texts.push(`${typeof value} ${Object.is(value, -0) ? '-0' : String(value as number)};`);
  else if (value instanceof Date) texts.push(`date ${value.getTime()};`);
  else if (ArrayBuffer.isView(value)) {
    hash
      .update(`${texts.splice(0).join('')}${value.constructor.name} ${value.byteLength};`)
      .update(value as Uint8Array);
  } else if (Symbol.iterator in value) {
    texts.push('[');
    for (const item of value as Iterable<unknown>) write(item, texts, hash, substitute);
    texts.push(']');
  } else {
    texts.push('{');
    for (const name of Object.keys(value).sort()) {
      const field: unknown = Reflect.get(value, name);
      if (field === undefined) continue;
      texts.push(JSON.stringify(name));
      write(field, texts, hash, substitute);
    }
    texts.push('}');
  }
}
