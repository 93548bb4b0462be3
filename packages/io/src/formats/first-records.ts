import type { Settings } from '@tsrdd/api';
import type { FileSource, Shipped } from '@tsrdd/api/internal';
import type { Split } from '../read/splits.js';

const MOST_RECORDS = 256;
/** The driver reads no larger record for this. */
const LARGEST = 1024 * 1024;
/** Stands in for the user's accumulator, since a task reads these records too, and counts the ones that it skips. */
const UNCOUNTED = { add(): void {} } as unknown as Shipped;

/** Some of the first records of a source, as a hint of the rest. None if they cannot be read, which a task will report. */
export async function firstRecordsIn(
  source: FileSource,
  splits: readonly Split[],
  settings: Settings,
): Promise<unknown[]> {
  const { openSplit } = await import('./open-split.js');
  const limits = { ...settings, maxLineLength: LARGEST, maxRecordSize: LARGEST };
  const uncounted = 'skipMalformed' in source ? { ...source, skipMalformed: UNCOUNTED } : source;
  try {
    const split = await openSplit(
      uncounted,
      { ...splits[0], ranges: splits[0].ranges.slice(0, 1) },
      { limits, reject: source.rejects === undefined ? undefined : () => {} },
    );
    for await (const records of split.batches()) return (records as unknown[]).slice(0, MOST_RECORDS);
  } catch {
    // A hint may be missing.
  }
  return [];
}
