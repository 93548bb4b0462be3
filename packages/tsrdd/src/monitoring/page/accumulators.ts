import { inspect } from 'node:util';
import { formatOrigin } from '@tsrdd/api/internal';
import type { WatchedAccumulator } from '@tsrdd/driver';
import { shortenPaths } from '../format.js';
import { html, section, type Section } from './html.js';
import type { Run } from './run.js';

const LONGEST_VALUE = 500;

/** If its merge function throws, that is the value. The program meets the error itself when it asks. */
export function valueOf(accumulator: WatchedAccumulator): unknown {
  try {
    return accumulator.value();
  } catch (error) {
    return error instanceof Error ? error.message : error;
  }
}

function formatValue(value: unknown, showsRecords: boolean): string {
  if (typeof value === 'number' || typeof value === 'bigint')
    return value.toLocaleString('en-US', { maximumSignificantDigits: 21 });
  if (!showsRecords) return 'hidden, since it may hold records';
  const text = inspect(value, {
    maxArrayLength: 10,
    maxStringLength: 200,
    breakLength: Infinity,
    customInspect: false,
  });
  return text.length > LONGEST_VALUE ? `${text.slice(0, LONGEST_VALUE)}…` : text;
}

export function accumulators({ history, showsRecords }: Run): Section {
  const rows = history.accumulators.map(
    (accumulator) =>
      html`<p class="accumulator">
        <code>${accumulator.name ?? shortenPaths(formatOrigin(accumulator.origin))}</code>:
        <strong>${formatValue(valueOf(accumulator), showsRecords)}</strong>
      </p>`,
  );
  return section(
    'accumulators',
    rows.length > 0 &&
      html`<h2>Accumulators</h2>
        ${rows}`,
  );
}
