import type { Shipped } from '@tsrdd/api/internal';
import { graphOf } from '@tsrdd/closure';
import type { FunctionSummary } from '@tsrdd/compiler';
import type { Captures } from './captures.js';

const summaries = new WeakMap<Shipped, FunctionSummary>();

/** What a captured function reads and changes. The first call loads the compiler. */
export async function analyse(captures: Captures, ticket: Shipped): Promise<FunctionSummary> {
  if (!summaries.has(ticket)) {
    const { Closure, FunctionSummary } = await import('@tsrdd/compiler');
    summaries.set(ticket, FunctionSummary.of(new Closure(await graphOf(captures.captureOf(ticket)))));
  }
  return summaries.get(ticket)!;
}
