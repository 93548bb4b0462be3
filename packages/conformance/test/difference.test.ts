import { expect, test } from 'vitest';
import { difference } from '../src/difference.js';

class Point {
  x = 1;
}

/** No two are alike. */
const values = () => [
  undefined,
  null,
  0,
  -0,
  NaN,
  0.3,
  0.1 + 0.2,
  1,
  1n,
  '1',
  '\ud800',
  '\ufffd',
  [],
  [undefined],
  Object.assign([], { length: 1 }),
  [1, 2],
  [2, 1],
  [[1], [2]],
  [[1, 2], []],
  Object.assign([], { extra: 1 }),
  {},
  Object.create(null),
  { x: undefined },
  { x: 1 },
  new Point(),
  { x: 1, y: 2 },
  { y: 2, x: 1 },
  { [Symbol.for('x')]: 1 },
  new Date(0),
  new Date(1),
  new Date(NaN),
  /a/,
  /a/g,
  new Set([1, 2]),
  new Set([2, 1]),
  new Map([[1, 2]]),
  new Map([[1, -0]]),
  new Map([[1, 0]]),
  Buffer.of(1),
  Buffer.of(2),
  Uint8Array.of(1),
  Float64Array.of(0),
  Float64Array.of(-0),
  Uint8Array.of(1).buffer,
  Uint8Array.of(2).buffer,
  new Error('a'),
  new Error('b'),
  new TypeError('a'),
  new Error('a', { cause: 1 }),
  Object(1),
  Object(2),
];

test('a value is like its own copy, and like nothing else', () => {
  const copies = values();
  const likes = values().map((value) =>
    [...copies.keys()].filter((i) => difference(value, copies[i]) === undefined),
  );
  expect(likes).toEqual(copies.map((_, i) => [i]));
});

test('says where the first difference is', () => {
  expect(difference([[], [['a', { n: 0 }]]], [[], [['a', { n: -0 }]]])).toBe(
    'result[1][0][1].n is 0, but should be -0',
  );
  expect(difference([[1]], [[1, 2]])).toBe('result[0].length is 1, but should be 2');
});
