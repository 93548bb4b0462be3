import { isDeepStrictEqual } from 'node:util';
import { TsrddError } from '@tsrdd/api';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { BlockLayout } from '../src/codec/block.js';
import { BlockWriter } from '../src/codec/block-writer.js';
import { limited } from '../src/codec/codec.js';
import { copier, decodeRecords, decodeValue, encodeValue } from '../src/codec/values.js';
import { value } from './values.js';

const classes = { idOf: () => undefined, privateState: () => undefined, create: () => ({}) };
const codec = limited(classes, { maxRecordSize: 2 ** 20, maxDepth: 100 });
const RUNS = { seed: 1, numRuns: 300 };

function blocksOf(records: unknown[], blockSize?: number) {
  const blocks: Uint8Array[] = [];
  const writer = new BlockWriter(codec, {
    layout: BlockLayout.plain,
    blockSize,
    emit: (block) => blocks.push(new Uint8Array(block)),
  });
  for (const record of records) writer.add(record);
  writer.flush();
  return blocks;
}

test('records come back unchanged from blocks', () => {
  fc.assert(
    fc.property(fc.array(fc.tuple(value, value)), (pairs) =>
      isDeepStrictEqual(decodeRecords(blocksOf(pairs, 200), classes), pairs),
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
    fc.property(fc.array(fc.tuple(value, value), { minLength: 1 }), damage, (pairs, { cut, at, flip }) => {
      const [block] = blocksOf(pairs);
      block[at % block.length] ^= flip;
      expect(() => decodeRecords([cut ? block.subarray(0, at % block.length) : block], classes)).toThrow(
        TsrddError,
      );
    }),
    { ...RUNS, numRuns: 1000 },
  );
});
