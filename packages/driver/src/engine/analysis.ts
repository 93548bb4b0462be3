import type { Shipped } from '@tsrdd/api/internal';
import { graphOf } from '@tsrdd/closure';
import type { Summary } from '@tsrdd/compiler';
import type { Captures } from './captures.js';

const summaries = new WeakMap<Shipped, Summary>();

/** What a captured function reads and changes. The first call loads the compiler. */
export async function analyse(captures: Captures, ticket: Shipped): Promise<Summary> {
  if (!summaries.has(ticket)) {
    const { Closure, Summary } = await import('@tsrdd/compiler');
    summaries.set(ticket, Summary.of(new Closure(await graphOf(captures.captureOf(ticket)))));
  }
  return summaries.get(ticket)!;
}
