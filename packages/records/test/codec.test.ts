import { isDeepStrictEqual } from 'node:util';
import { compareKeys, TsrddError } from '@tsrdd/api';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Layout } from '../src/codec/block.js';
import { BlockWriter } from '../src/codec/block-writer.js';
import { ByteWriter } from '../src/codec/byte-writer.js';
import { limited } from '../src/codec/codec.js';
import { copier, decodeRecords, decodeValue, encodeValue } from '../src/codec/values.js';
import { radixSort } from '../src/sort/radix-sort.js';
import { writeSortKey } from '../src/sort/sort-key.js';

const classes = { idOf: () => undefined, privateState: () => undefined, create: () => ({}) };
const codec = limited(classes, { maxRecordSize: 2 ** 20, maxDepth: 100 });
const RUNS = { seed: 1, numRuns: 300 };

const text = fc.oneof(
  fc.string({ unit: fc.constantFrom('a', 'b', '\0', 'é', '\ud800', '日'), maxLength: 14 }),
  fc.string({ unit: 'binary-ascii', minLength: 20, maxLength: 300 }),
);
const primitive = fc.oneof(
  fc.constantFrom(
    undefined,
    null,
    true,
    false,
    0,
    -0,
    1,
    1n,
    '1',
    NaN,
    63,
    64,
    -32_768,
    32_768,
    2 ** 31,
    -Infinity,
  ),
  fc.double(),
  fc.bigInt(),
  text,
);
const { ordered } = fc.letrec((tie) => ({
  ordered: fc.oneof(
    { maxDepth: 2 },
    primitive,
    fc.date({ noInvalidDate: true }),
    fc.uint8Array({ maxLength: 3 }),
    fc.array(tie('ordered'), { maxLength: 3 }),
  ),
}));
const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    ordered,
    fc.float64Array({ maxLength: 3 }),
    fc.sparseArray(tie('value'), { maxLength: 4 }),
    fc
      .array(fc.tuple(fc.constantFrom('a', 'b', '__proto__', '0', '"'), tie('value')), { maxLength: 3 })
      .map(Object.fromEntries),
    fc.array(fc.tuple(primitive, tie('value')), { maxLength: 3 }).map((entries) => new Map(entries)),
    fc.array(primitive, { maxLength: 3 }).map((members) => new Set(members)),
  ),
}));

function blocksOf(pairs: [unknown, unknown][], layout: Layout, blockSize?: number) {
  const blocks: Uint8Array[] = [];
  const writer = new BlockWriter(codec, {
    layout,
    blockSize,
    emit: (block) => blocks.push(new Uint8Array(block)),
  });
  for (const pair of pairs) {
    if (layout === Layout.plain) writer.add(pair);
    else writer.addPair(...pair);
  }
  writer.flush();
  return blocks;
}

test.each(['plain', 'keyed'] as const)('records come back unchanged from %s blocks', (layout) => {
  fc.assert(
    fc.property(fc.array(fc.tuple(value, value)), (pairs) =>
      isDeepStrictEqual(decodeRecords(blocksOf(pairs, Layout[layout], 200), classes), pairs),
    ),
    RUNS,
  );
});

test('the result of a match keeps its index and groups', () => {
  const matches = Array.from({ length: 200 }, () => /(?<digit>\d)/.exec('a1'));
  expect(isDeepStrictEqual(decodeValue(encodeValue(matches, codec), classes), matches)).toBe(true);
});

test.each([2, 5000])('named fields on lists of %i elements are kept', (length) => {
  const lists = [Array.from({ length }, (_, i) => i), Buffer.alloc(length), new Float64Array(length)];
  const holey = Object.assign([], { [length]: 1 });
  for (const list of [...lists, holey]) {
    const named = Object.assign(list, { total: 3, '-x': 'more items ]' });
    expect(isDeepStrictEqual(decodeValue(encodeValue(named, codec), classes), named)).toBe(true);
    const [[key]] = decodeRecords(blocksOf([[named, 0]], Layout.keyed), classes);
    expect(isDeepStrictEqual(key, named)).toBe(true);
  }
});

test('the copies of a zero value keep its named fields', () => {
  expect(copier(encodeValue(Object.assign([0], { n: 1 }), codec), classes)().n).toBe(1);
});

test('a field named by a symbol is refused by name, however late it comes', () => {
  for (const owner of [{}, [1], Array(999).fill(0), new Map(), new Date(0), Buffer.alloc(999)]) {
    const rows = [...Array.from({ length: 100 }, () => ({})), Object.assign(owner, { [Symbol('tag')]: 1 })];
    expect(() => encodeValue(rows, codec)).toThrow(/value\[100\] is .*Symbol\(tag\)/);
  }
});

test('a cycle longer than maxDepth is named, even behind parts that are shared many times over', () => {
  let shared: unknown[] = [];
  for (let i = 0; i < 200; i++) shared = [shared, shared];
  const ring = Array.from({ length: 300 }, () => ({ next: {} }));
  ring.forEach((link, i) => (link.next = ring[(i + 1) % ring.length]));
  expect(() => encodeValue([shared, ring[0]], codec)).toThrow(/^value\[1\](\.next){300} closes a cycle/);
});

test('a truncated or altered block is always an error', () => {
  const damage = fc.record({ cut: fc.boolean(), at: fc.nat(), flip: fc.integer({ min: 1, max: 255 }) });
  fc.assert(
    fc.property(
      fc.array(fc.tuple(value, value), { minLength: 1 }),
      fc.constantFrom(Layout.plain, Layout.keyed),
      damage,
      (pairs, layout, { cut, at, flip }) => {
        const [block] = blocksOf(pairs, layout);
        block[at % block.length] ^= flip;
        expect(() => decodeRecords([cut ? block.subarray(0, at % block.length) : block], classes)).toThrow(
          TsrddError,
        );
      },
    ),
    { ...RUNS, numRuns: 1000 },
  );
});

test('the radix sort is stable, and agrees with key order', () => {
  fc.assert(
    fc.property(fc.array(ordered, { size: 'medium' }), (some) => {
      const keys = [...some, ...some, ...some];
      const bytes = new ByteWriter();
      const starts = Int32Array.of(0, ...keys.map((key) => (writeSortKey(bytes, key), bytes.position)));
      bytes.reserve(4);
      expect(Array.from(radixSort(bytes.view, starts, keys.length))).toEqual(
        keys.map((_, i) => i).sort((a, b) => compareKeys(keys[a], keys[b])),
      );
    }),
    { ...RUNS, numRuns: 100 },
  );
});
