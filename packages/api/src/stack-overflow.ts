import { TsrddError } from './errors.js';

export function isStackOverflow(error: unknown): boolean {
  return error instanceof RangeError && error.message.includes('call stack');
}

/** What to throw for an error of a recursive walk through a value. `name` is what the value is, such as "key". */
export function explainOverflow(error: unknown, name: string): unknown {
  if (!isStackOverflow(error)) return error;
  return new TsrddError(
    'LIMIT_EXCEEDED',
    `A ${name} nests too deeply for the call stack, whatever maxDepth allows. Flatten it.`,
  );
}
