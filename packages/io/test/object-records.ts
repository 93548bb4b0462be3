import { KeyMap } from '@tsrdd/api/internal';

export class Point {
  x = 1;
  norm() {
    return Math.abs(this.x);
  }
}

export class Stack extends Array {
  label = 'mine';
}

const KNOWN = { Point, Stack };

/** The context's table of classes, for those above. */
export const classes = {
  idOf: (prototype) => Object.keys(KNOWN).find((name) => KNOWN[name].prototype === prototype),
  privateState: () => undefined,
  create: (id) => Object.create(KNOWN[id].prototype),
};

/** What fixtures/version-1 holds. Those files are never written again, so this list never changes. */
export const VERSION_1_RECORDS = [
  undefined,
  null,
  false,
  true,
  0,
  -0,
  -113,
  2 ** 53 - 1,
  0.1,
  NaN,
  -Infinity,
  0n,
  -(2n ** 70n),
  '',
  'é😀',
  'lone \ud800',
  Object.assign([], { 0: 1, 2: [] }),
  { a: 1, b: { a: 2 } },
  JSON.parse('{"__proto__":1}'),
  Object.assign(Object.create(null), { bare: true }),
  new Date(86_400_000),
  /a+/giu,
  new Map([[{ k: 1 }, new Set([1, 'x'])]]),
  new KeyMap().set([1, 2], 3),
  Buffer.of(1, 2),
  Uint8Array.of(3).buffer,
  Float64Array.of(1.5, -0),
  BigInt64Array.of(-1n),
  Object.assign(new RangeError('far', { cause: 7 }), { code: 'E', stack: 'RangeError: far' }),
  new Point(),
  Stack.of(1, 2),
];
