import type { Lines, Scaled } from './lines.js';
import { Random, times } from './random.js';

const ROWS = 10_000_000;
/** The values of id1, id2, id4 and id5; and the rows, on average, to each value of id3 and id6. */
const FEW = 100;

function labels(count: number, digits: number): string[] {
  let last = 0;
  return times(count, () => `id${`${++last}`.padStart(digits, '0')}`);
}

/** A table in the shape of db-benchmark's: three keys of text, three of integers, and three figures. */
export function groupsTable(scaled: Scaled): Lines {
  const random = new Random(0x7f4a7c15);
  const many = scaled(ROWS / FEW);
  const [short, long] = [labels(FEW, 3), labels(many, 10)];
  const row = (): string => {
    const texts = `${random.pick(short)},${random.pick(short)},${random.pick(long)}`;
    const integers = `${1 + random.below(FEW)},${1 + random.below(FEW)},${1 + random.below(many)}`;
    return `${texts},${integers},${1 + random.below(5)},${1 + random.below(15)},${random.below(1e8) / 1e6}`;
  };
  return { count: scaled(ROWS) + 1, line: (i) => (i === 0 ? 'id1,id2,id3,id4,id5,id6,v1,v2,v3' : row()) };
}
