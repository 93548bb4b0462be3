import type { FileSource } from '@tsrdd/api/internal';
import type { ReadContext } from '../read/input-file.js';
import { placeIn, type Place } from '../read/places.js';
import type { Split } from '../read/splits.js';
import { openSplit } from './open-split.js';

/** Reads the record at `place` again, with all of its fields. Empty if the split has none there. */
export async function recordAt(
  place: Place,
  source: FileSource,
  split: Split,
  context: ReadContext,
): Promise<unknown[]> {
  const ranges = split.ranges.filter(({ path }) => path === place.file.path);
  for await (const chunk of (await openSplit(source, { ...split, ranges }, context)).batches()) {
    for (const [i, record] of (chunk as unknown[]).entries()) {
      const { offset, after } = placeIn(chunk, i) ?? {};
      if (offset === place.offset && after === place.after) return [record];
    }
  }
  return [];
}
