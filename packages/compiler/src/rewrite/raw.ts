// Text within the intermediate form, for the sources and sinks that still write their own.
import type { Expression, Statement } from '../ir/index.js';

export function raw(text: string): Expression {
  return { kind: 'raw', type: 'any', text };
}

export function rawLine(text: string): Statement {
  return { kind: 'raw', text };
}
