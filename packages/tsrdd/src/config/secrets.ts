export const MASK = '********';

const SECRET_NAME = /secret|token|passw|passphrase|credential|authoriz|access[._-]?key|key$/i;
const SECRET_IN_URL = /(?<=\/\/)[^/\s]+(?=@)|(?<=[?&][\w-]*(?:token|secret|password|key)=)[^&\s]+/gi;

/** A copy for display, without URLs' passwords or the values of fields whose names suggest a secret. */
export function withoutSecrets(value: unknown, parents: readonly unknown[] = []): unknown {
  if (typeof value === 'string') return value.replace(SECRET_IN_URL, MASK);
  if (typeof value === 'bigint' || typeof value === 'function') return `[${typeof value}]`;
  if (typeof value !== 'object' || value === null) return value;
  if (parents.includes(value)) return '[circular]';
  const inner = (item: unknown): unknown => withoutSecrets(item, [...parents, value]);
  if (Array.isArray(value)) return value.map(inner);
  return Object.fromEntries(
    Object.entries(value).map(([name, item]) => [name, SECRET_NAME.test(name) ? MASK : inner(item)]),
  );
}
