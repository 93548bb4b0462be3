import { Random } from '@tsrdd/stage';
import { expect, test } from 'vitest';
import { select } from '../src/quantiles/select.js';

test('select puts at each rank what a sort would, and loses no number', () => {
  const random = new Random(1, 0);
  for (let round = 0; round < 300; round++) {
    const [count, kinds] = [1 + random.below(400), 1 + random.below(round % 2 ? 4 : 1000)];
    const numbers = Float64Array.from({ length: count }, () => random.below(kinds) - 2);
    const ranks = Array.from({ length: random.below(8) }, () => random.below(count)).sort((a, b) => a - b);
    const sorted = numbers.toSorted();
    select(numbers, ranks);
    expect(ranks.map((rank) => numbers[rank])).toEqual(ranks.map((rank) => sorted[rank]));
    expect(numbers.toSorted()).toEqual(sorted);
  }
});
