// A split is a range of bytes, chosen without the file's footer. It has the row groups whose middles lie in it.
import type { Footer } from '../parquet/read/footer.js';
import type { SplitLayout } from '../parquet/read/row-groups.js';
import type { FileRange } from '../read/splits.js';

/** As if the groups were all that the file holds, so each is within its size. */
export function middlesOf({ groups }: Footer): number[] {
  let end = 0;
  return groups.map(({ size }) => (end += size) - size / 2);
}

/** Undefined if the range has none. */
export function groupsIn(footer: Footer, range: FileRange): Omit<SplitLayout, 'schema'> | undefined {
  const { groups, bytes } = footer;
  const middles = middlesOf(footer);
  const own = groups.filter(
    (_, i) => middles[i] >= range.start && (middles[i] < range.end || range.end === range.size),
  );
  if (own.length === 0) return undefined;
  const [start, end] = [own[0].start, own.at(-1)!.end];
  return {
    start,
    end,
    bytes: bytes?.subarray(start - groups[0].start, end - groups[0].start),
    index: undefined,
    firstRow: groups.slice(0, groups.indexOf(own[0])).reduce((sum, { rows }) => sum + rows, 0),
  };
}
