// Roaring's standard format for a set of 32-bit integers. Those that share their high 16 bits lie in one container: a
// list, a bitmap or runs.
import { Damage, type ByteReader } from '../bytes/byte-reader.js';

const WITHOUT_RUNS = 12_346;
const WITH_RUNS = 12_347;
/** A container of more, unless it has runs, is a bitmap. */
const LONGEST_LIST = 4096;
const BITMAP_SIZE = 8192;

/** Calls `onValue` with each, in the order in which they are stored. */
export function readRoaring(input: ByteReader, onValue: (value: number) => void): void {
  const short = (): number => input.bytes.readUInt16LE(input.skip(2));
  const [cookie, extra] = [short(), short()];
  const hasRuns = cookie === WITH_RUNS;
  if (!hasRuns && (cookie !== WITHOUT_RUNS || extra !== 0)) throw new Damage('it is not a Roaring bitmap');
  const count = hasRuns ? extra + 1 : input.take(4).readUInt32LE();
  const runFlags = input.take(hasRuns ? Math.ceil(count / 8) : 0);
  const headers = input.take(4 * count);
  // Offsets, which only a reader that skips containers needs.
  if (!hasRuns || count >= 4) input.skip(4 * count);
  for (let i = 0; i < count; i++) {
    const base = 2 ** 16 * headers.readUInt16LE(4 * i);
    const size = headers.readUInt16LE(4 * i + 2) + 1;
    if (hasRuns && (runFlags[i >>> 3] >>> (i & 7)) & 1) {
      for (let runs = short(); runs > 0; runs--)
        for (let value = short(), last = value + short(); value <= last; value++) onValue(base + value);
    } else if (size <= LONGEST_LIST) {
      for (let left = size; left > 0; left--) onValue(base + short());
    } else {
      const bits = input.take(BITMAP_SIZE);
      for (let value = 0; value < 8 * BITMAP_SIZE; value++)
        if ((bits[value >>> 3] >>> (value & 7)) & 1) onValue(base + value);
    }
  }
}
