import fc, { type Arbitrary } from 'fast-check';

/** Values of one kind, as source text. Engines have fast paths for uniform data, so most families are uniform. */
interface Family {
  /** Few enough that they repeat. */
  readonly members: readonly string[];
  /** The member for a whole number `n`, for large inputs. */
  readonly formula: string;
  /** Whether they have a natural order. */
  readonly ordered: boolean;
}

const INTEGERS = ['0', '1', '2', '3', '-1', '7', '2147483647', '-2147483648'];
const NUMBERS = [
  '0',
  '-0',
  '1',
  '0.1',
  '-0.1',
  'NaN',
  'Infinity',
  '-Infinity',
  '2 ** 31',
  '2 ** 53',
  '-(2 ** 40)',
  '5e-324',
  '1e16',
];
const WORDS = ["'a'", "'b'", "'c'", "''", "'Aa'", "'BB'", "'ab'"];
const STRINGS = [
  "''",
  "'a'",
  "'a\\0'",
  "'\\u00e9'",
  "'e\\u0301'",
  "'\\u0100'",
  "'\\ud800'",
  "'\\udc00'",
  "'\\ufffd'",
  "'\\u{1f600}'",
  "'\\uffff'",
  "'__proto__'",
  "'a shared prefix 1'",
  "'a shared prefix 2'",
  "'a shared prefix'",
  "'x'.repeat(300)",
];
const TUPLES = ["[1, 'a']", "[1, 'b']", "[2, 'a']", "[0, '']", "[-0, '']", "[NaN, 'a']"];
const ORDERED = [
  'undefined',
  'null',
  'true',
  'false',
  '1',
  "'1'",
  '1n',
  '0',
  '-0',
  '0n',
  'NaN',
  '2n ** 64n',
  '2 ** 64',
  '-(2n ** 63n)',
  'new Date(1)',
  'new Date(-1e12)',
  'Buffer.of(1, 200)',
  'Uint8Array.of(1, 200)',
  'Buffer.of()',
  '[]',
  '[[]]',
  '[1]',
  '[1n]',
  '[undefined]',
  '[null]',
  '[0, NaN]',
  '[-0, NaN]',
  "['a', 'b']",
  "['a,b']",
  '[1, [2]]',
  '[[1], 2]',
];
const ROWS = [
  "{ id: 1, tag: 'a' }",
  "{ id: 2, tag: 'a' }",
  "{ id: 0.5, tag: '' }",
  "{ id: -0, tag: 'b' }",
  "{ id: 0, tag: 'b' }",
];
const OBJECTS = [
  '{}',
  '{ x: 1, y: 2 }',
  '{ y: 2, x: 1 }',
  '{ x: 2, y: 1 }',
  '{ x: undefined }',
  "{ ['__proto__']: 1 }",
  'new Point(1, 2)',
  'new Point(2, 1)',
  'new Set([1, 2])',
  'new Set([2, 1])',
  "new Map([['x', 1], ['y', 2]])",
  "new Map([['y', 2], ['x', 1]])",
  'new Map()',
  'new Set()',
  'Float64Array.of(1, -0)',
  'Float64Array.of(1, 0)',
  'Int32Array.of(1, 0)',
  '/a/g',
  '/a/',
  '[{ x: [1] }]',
];

const FAMILIES: readonly Family[] = [
  { members: INTEGERS, formula: 'n', ordered: true },
  { members: WORDS, formula: "'w' + n", ordered: true },
  { members: NUMBERS, formula: '(n - 40) / 7', ordered: true },
  {
    members: STRINGS,
    formula: "'a shared prefix ' + String.fromCharCode(n * 97) + 'z'.repeat(n % 90)",
    ordered: true,
  },
  { members: TUPLES, formula: "[n % 5, 't' + n]", ordered: true },
  {
    members: ORDERED,
    formula: "[n, 's' + n, BigInt(n), new Date(n), [n], Buffer.of(n), null][n % 7]",
    ordered: true,
  },
  { members: ROWS, formula: "{ id: n, tag: 'r' + (n % 3) }", ordered: false },
  { members: OBJECTS, formula: 'new Point(n, n % 3)', ordered: false },
  {
    members: [...ORDERED, ...OBJECTS, ...NUMBERS, ...STRINGS],
    formula: '[n, { n }, new Set([n]), new Point(n, 0), `${n}`][n % 5]',
    ordered: false,
  },
];

/** The keys of one program. Its sources share them, so that joins find matches. */
export const keyFamily: Arbitrary<Family> = fc
  .constantFrom(...FAMILIES)
  .chain((family) =>
    fc
      .subarray([...family.members], { minLength: Math.min(4, family.members.length) })
      .map((members) => ({ ...family, members })),
  );

export const partitionCount: Arbitrary<number> = fc.oneof(
  { weight: 12, arbitrary: fc.integer({ min: 1, max: 4 }) },
  { weight: 1, arbitrary: fc.integer({ min: 5, max: 13 }) },
);

/** Picks an item by a number that may be out of range, so that choices shrink independently of lists. */
export function pick<T>(items: readonly T[], choice: number): T {
  return items[choice % items.length];
}

const choice = fc.nat(999);
const valueFamily = fc.constantFrom(...FAMILIES);

/** An expression for an RDD of pairs, given the program's keys. */
export type SourceExpression = (keys: Family) => string;

const listed: Arbitrary<SourceExpression> = fc
  .tuple(fc.array(fc.tuple(choice, choice), { maxLength: 24, size: 'max' }), valueFamily, partitionCount)
  .map(([pairs, values, n]) => (keys) => {
    const records = pairs.map(
      ([key, value]) => `[${pick(keys.members, key)}, ${pick(values.members, value)}]`,
    );
    return `sc.parallelize([${records.join(', ')}], ${n})`;
  });

/** Enough records to fill several blocks, to be sampled by a sort, and to spill under a small budget. */
const generated: Arbitrary<SourceExpression> = fc
  .tuple(fc.constantFrom(100, 700, 5000), fc.constantFrom(3, 90, 601, 4999), valueFamily, partitionCount)
  .map(
    ([count, distinct, values, n]) =>
      (keys) =>
        `sc.range(0, ${count}, 1, ${n}).map((n) => [(n * 7919) % ${distinct}, (${values.formula})]).map(([n, value]) => [(${keys.formula}), value])`,
  );

export const source: Arbitrary<SourceExpression> = fc.oneof(
  { withCrossShrink: true },
  { weight: 24, arbitrary: listed },
  { weight: 4, arbitrary: generated },
  { weight: 1, arbitrary: fc.constant<SourceExpression>(() => 'sc.emptyRDD()') },
);

/** A few records, of which two have the hot key. */
export const fewRecords: SourceExpression = (keys) =>
  `sc.parallelize([0, 1, 5000, 0, 3], 2).zipWithIndex().map(([n, value]) => [(${keys.formula}), value])`;

/** About a megabyte, half of it under one key. */
export const hotSource: Arbitrary<SourceExpression> = fc
  .tuple(fc.constantFrom(3, 90, 601), fc.integer({ min: 1, max: 2 }))
  .map(
    ([distinct, n]) =>
      (keys) =>
        `sc.range(0, 1200, 1, ${n}).map((n) => [n % 2 ? 0 : (n * 7919) % ${distinct}, \`\${n}\`.padEnd(800, '.')]).map(([n, value]) => [(${keys.formula}), value])`,
  );

export type { Family };
