import fc from 'fast-check';
import { expect, test } from 'vitest';
import { HEAP } from '../src/constants.js';
import { Heap } from '../src/heap.js';

const SIZE = 100_000;
const newHeap = () => new Heap({ buffer: { byteLength: HEAP + SIZE }, grow: () => 0 }, HEAP + SIZE);

test('pieces never overlap, and join again once they are given back', () => {
  fc.assert(
    fc.property(
      fc.array(fc.tuple(fc.integer({ min: 1, max: 900 }), fc.nat(20)), { size: 'medium' }),
      (steps) => {
        const heap = newHeap();
        const held: [number, number][] = [];
        for (const [size, freed] of steps) {
          const start = heap.take(size);
          expect(held.every(([other, length]) => other + length <= start || start + size <= other)).toBe(
            true,
          );
          held.push([start, size]);
          for (const piece of held.splice(freed, 1)) heap.give(...piece);
        }
        for (const piece of held) heap.give(...piece);
        expect([heap.used, heap.take(SIZE - 1)]).toEqual([0, HEAP]);
      },
    ),
    { seed: 1 },
  );
});

test('a piece that does not fit is refused with the cure', () => {
  expect(() => newHeap().take(SIZE)).toThrow(
    expect.objectContaining({ code: 'LIMIT_EXCEEDED', message: expect.stringContaining('ulimit -v') }),
  );
});
