import fc from 'fast-check';
import { mkdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { planRead } from '../src/index.js';
import { meets } from '../src/read/conditions.js';
import { openSplit } from '../src/worker.js';
import { mapped, metaData, protocol, struct, Table, vectorBytes, vectorFile } from './delta-tables.js';
import { altered, expectFailure, read, readPartitions, SEED } from './helpers.js';
import { element, int32s, page, parquetWith } from './parquet-files.js';

describe('columns', () => {
  test("are the table's, whatever a file has", async () => {
    const table = new Table();
    const add = await table.add('a', [{ _change_type: 'x', B: 1, part: 'stale' }], {
      partitionValues: { part: 'new' },
    });
    table.commit(
      protocol('variantType'),
      metaData(
        { later: 'string', part: 'string', b: 'integer', v: 'variant' },
        { partitionColumns: ['part'] },
      ),
      add,
    );
    const rows = await read('delta', table.root, {
      columns: ['part', 'b', 'later', 'file'],
      pathField: 'file',
    });
    expect(rows.map(Object.entries)).toEqual([
      Object.entries({ part: 'new', b: 1, later: null, file: join(table.root, 'a') }),
    ]);
    await expectFailure(
      read('delta', table.root, { columns: ['B'] }),
      'INVALID_ARGUMENT',
      'later, part, b, v',
    );
  });

  test('are found by their physical names, at any depth', async () => {
    const table = new Table();
    const stored = [{ a: 1, b: [{ x: 2 ** 60 }, null, { x: 1 }], c: { x: 5 } }, { a: 2 }];
    const add = await table.add('a', stored, { partitionValues: { p: '7' } });
    const fields = {
      b: mapped('integer', 'a'),
      a: mapped({ type: 'array', elementType: struct({ x: mapped('long', 'again') }) }, 'b'),
      group: mapped(struct({ renamed: mapped('integer', 'x') }), 'c'),
      key: mapped('long', 'p'),
    };
    const configuration = { 'delta.columnMapping.mode': 'name' };
    table.commit(
      protocol('columnMapping'),
      metaData(fields, { configuration, partitionColumns: ['key'] }),
      add,
    );
    expect(await read('delta', table.root, { bigints: ['group.renamed'] })).toEqual([
      { b: 1, a: [{ x: null }, null, { x: null }], group: { renamed: 5n }, key: 7 },
      { b: 2, a: null, group: null, key: 7 },
    ]);
    // Without the feature, the property means nothing.
    expect(await read('delta', table.commit(protocol()).root, { columns: ['group'] })).toEqual([
      { group: null },
      { group: null },
    ]);
  });

  test('are found by their ids, which a file must then have', async () => {
    const table = new Table();
    const path = parquetWith(
      1,
      [7, 8].map((fieldId) => element(`required INT32 c${fieldId}`, [], { fieldId })),
      [1, 2].map((n) => [page(1, [int32s(n)])]),
    );
    const fields = { a: mapped('integer', 'c7', 8), b: mapped('integer', 'c8', 9) };
    const configuration = { 'delta.columnMapping.mode': 'id' };
    table.commit({ protocol: { minReaderVersion: 2 } }, metaData(fields, { configuration }), {
      add: { path, size: statSync(path).size },
    });
    expect(await read('delta', table.root)).toEqual([{ a: 2, b: null }]);
    await expectFailure(
      read('delta', table.commit(await table.add('a', [{ c7: 1 }])).root),
      'MALFORMED_INPUT',
      'no field ids',
    );
  });

  const stored = async (type: string, schema: string, value: unknown, options = {}) => {
    const table = new Table();
    table.commit(
      protocol('typeWidening'),
      metaData({ v: type }),
      await table.add('a', [{ v: value }], {}, { schema: { v: schema } }),
    );
    return (await read('delta', table.root, options))[0].v;
  };

  test.each([
    ['long', 'int32', 3, 3n, { bigints: true }],
    ['double', 'int32', 3, 3, { bigints: ['v'] }],
    ['double', 'float', 0.5, 0.5],
    ['decimal(12,2)', 'int32', -3, '-3.00'],
    ['decimal(12,3)', 'decimal(5,1)', '1.5', '1.500'],
    ['timestamp_ntz', 'date', new Date(86_400_000), 86_400_000_000n, { timestamps: 'bigint' }],
    ['timestamp', 'timestamp', new Date(-5), -5000n, { timestamps: 'bigint' }],
    ['string', 'binary', Buffer.from('é'), 'é'],
  ])('of the type %s read a stored %s', async (type, schema, value, expected, options = {}) => {
    expect(await stored(type, schema, value, options)).toBe(expected);
  });

  test.each([
    ['string', 'int32', 3],
    ['double', 'int64', 3],
    ['decimal(5,0)', 'decimal(5,1)', '1.5'],
    ['date', 'timestamp', new Date(0)],
  ])('of the type %s refuse a stored %s', async (type, schema, value) => {
    await expectFailure(stored(type, schema, value), 'MALFORMED_INPUT', 'column v', `has as ${type}`);
  });
});

describe('a partition value', () => {
  const valueOf = async (type: string, text: string | null, options = {}, settings = {}) => {
    const table = new Table();
    const add = await table.add('k=other/a', [{ n: 1 }, { n: 2 }], { partitionValues: { k: text } });
    table.commit(protocol(), metaData({ k: type, n: 'integer' }, { partitionColumns: ['k'] }), add);
    return (await read('delta', table.root, options, settings))[1].k;
  };

  test.each([
    ['string', 'a%20/é', 'a%20/é'],
    ['string', '', null],
    ['integer', null, null],
    ['byte', '-5', -5],
    ['long', '9007199254740993', 9007199254740993n, { bigints: true }],
    ['float', '0.1', Math.fround(0.1)],
    ['double', '-1.0E10', -1e10],
    ['double', '-inf', -Infinity],
    ['boolean', 'false', false],
    ['decimal(38,9)', '-1E-8', '-0.000000010'],
    ['decimal(5,2)', '1.5', 1.5, { decimals: 'number' }],
    ['date', '0001-01-01', new Date('0001-01-01')],
    ['timestamp', '1969-12-31T23:59:59.999999Z', -1n, { timestamps: 'bigint' }],
    ['timestamp_ntz', '2024-01-02 03:04:05', new Date('2024-01-02T03:04:05Z')],
    ['binary', '\\u0001\\u00FF', Buffer.of(1, 255)],
  ])('of the type %s reads %j', async (type, text, expected, options = {}) => {
    expect(await valueOf(type, text, options)).toEqual(expected);
  });

  test('is never rounded or guessed in silence', async () => {
    await expectFailure(valueOf('long', '9007199254740993'), 'MALFORMED_INPUT', "bigints: ['k']");
    for (const [type, text] of [
      ['integer', '2147483648'],
      ['integer', '1.5'],
      ['decimal(5,2)', '-1.-50'],
      ['date', '2023-02-29'],
      ['double', ' '],
    ])
      await expectFailure(valueOf(type, text), 'MALFORMED_INPUT', text, 'partition column k');
    const warnings: string[] = [];
    await valueOf('timestamp', '2024-01-02 03:04:05', {}, { warn: (message) => warnings.push(message) });
    expect(warnings).toEqual([expect.stringContaining('no time zone')]);
  });
});

describe('deletion vectors', () => {
  const numbered = (count: number) => Array.from({ length: count }, (_, n) => ({ n, list: [n] }));
  const START = [
    protocol('deletionVectors'),
    metaData({ n: 'integer', list: { type: 'array', elementType: 'integer' } }),
  ];
  // These two, and what they mean, are the protocol's examples.
  const INLINE = {
    storageType: 'i',
    pathOrInlineDv: 'wi5b=000010000siXQKl0rr91000f55c8Xg0@@D72lkbi5=-{L',
    sizeInBytes: 40,
    cardinality: 6,
  };
  const IN_FILE = { storageType: 'u', pathOrInlineDv: 'ab^-aqEH.-t@S}K{vb[*k^' };
  const putVectors = (table: Table, bytes: Buffer) => {
    mkdirSync(join(table.root, 'ab'), { recursive: true });
    writeFileSync(join(table.root, 'ab/deletion_vector_d2c639aa-8816-431a-aaf6-d3fe2512ff61.bin'), bytes);
  };

  test('replace each other, in whatever order a commit has its actions', async () => {
    const table = new Table();
    const { add } = await table.add('a', numbered(30));
    const { bytes, places } = vectorFile(vectorBytes([1]), vectorBytes([...Array(30).keys()]));
    putVectors(table, bytes);
    const all = { ...IN_FILE, ...places[1], cardinality: 30 };
    table.commit(...START, { add }).commit({ add: { ...add, deletionVector: INLINE } }, { remove: add });
    table
      .commit({ remove: add })
      .commit({ remove: { ...add, deletionVector: INLINE } }, { add: { ...add, deletionVector: all } });
    const left = numbered(30).filter(({ n }) => ![3, 4, 7, 11, 18, 29].includes(n));
    const versions = await Promise.all([0, 1, 2, 3].map((version) => read('delta', table.root, { version })));
    expect(versions).toEqual([numbered(30), left, left, []]);
  });

  test('of every kind of container leave out their rows, however the file is cut', async () => {
    const table = new Table();
    const rows = numbered(70_000);
    const { add } = await table.add('a', rows, {}, { rowGroupSize: 9_999 });
    const isDeleted = (n: number) => (n < 40_000 ? n % 7 < 3 : n % 1000 < 2 || n === 69_999);
    const deleted = [...rows.keys()].filter(isDeleted);
    const { bytes, places } = vectorFile(vectorBytes(deleted), vectorBytes(deleted, true));
    putVectors(table, bytes);
    table.commit(...START);
    for (const [i, place] of places.entries()) {
      table.commit({
        add: { ...add, deletionVector: { ...IN_FILE, ...place, cardinality: deleted.length } },
      });
      const parts = await readPartitions({ format: 'delta', paths: [table.root], minPartitions: [1, 40][i] });
      expect(parts).toHaveLength([1, 8][i]);
      expect(JSON.stringify(parts.flat())).toBe(JSON.stringify(rows.filter(({ n }) => !isDeleted(n))));
    }
  });

  test('that are damaged or missing are errors', async () => {
    const table = new Table();
    const { add } = await table.add('a', numbered(9));
    const { bytes, places } = vectorFile(vectorBytes([2, 5]), vectorBytes([9]));
    const readWith = (vector: object) =>
      read(
        'delta',
        table.commit(...START, {
          add: { ...add, deletionVector: { ...IN_FILE, ...places[0], cardinality: 2, ...vector } },
        }).root,
      );
    await expectFailure(readWith({}), 'FILE_NOT_FOUND', 'deletion_vector_');
    putVectors(table, bytes);
    await expectFailure(readWith({ cardinality: 3 }), 'MALFORMED_INPUT', 'the log says 3');
    await expectFailure(readWith({ ...places[1], cardinality: 1 }), 'MALFORMED_INPUT', 'deletes row 9');
    putVectors(table, altered(bytes, places[1].offset - 6, 6));
    await expectFailure(readWith({}), 'MALFORMED_INPUT', 'checksum');
    putVectors(table, bytes.subarray(0, 20));
    await expectFailure(readWith({}), 'MALFORMED_INPUT', 'ends too early');
  });
});

describe('skipping', () => {
  const limits = { parallelism: 1, maxRecordSize: 2 ** 28 } as never;

  async function readWhere(root: string, field: string, operator: string, value: unknown) {
    const source = { format: 'delta', paths: [root], bigints: true } as never;
    const found = { values: [] as unknown[], opened: 0 };
    for (const split of await planRead(source, { settings: limits })) {
      const opened = await openSplit(source, split, {
        limits,
        wanted: { conditions: [{ field, operator, value }] } as never,
      });
      for await (const rows of opened.batches()) found.values.push(...rows.map((row) => row[field]));
      found.opened += Math.sign(opened.bytesRead);
    }
    return found;
  }

  test('a file that the log rules out is not opened', async () => {
    const table = new Table();
    table.commit(
      protocol(),
      metaData({ n: 'long', day: 'date', s: 'string' }, { partitionColumns: ['day'] }),
    );
    for (const n of [1, 2, 3]) {
      const bounds = `{"n":900719925474099${n}0,"s":"${n}"}`;
      const stats = `{"numRecords":1,"nullCount":{"n":0,"s":0},"minValues":${bounds},"maxValues":${bounds}}`;
      const row = { n: BigInt(`900719925474099${n}0`), s: `${n}` };
      table.commit(await table.add(`${n}`, [row], { partitionValues: { day: `1970-01-0${n}` }, stats }));
    }
    expect(await readWhere(table.root, 'day', '>', 86_400_000)).toEqual({
      values: [new Date('1970-01-03')],
      opened: 1,
    });
    expect(await readWhere(table.root, 'n', '===', 90071992547409920n)).toEqual({
      values: [90071992547409920n],
      opened: 1,
    });
    expect(await readWhere(table.root, 's', '<', '2')).toEqual({ values: ['1'], opened: 1 });
  });

  test.each([
    // type, as stored, values, and the bounds that writers give them
    ['string', 'string', ['ab', 'abz😀', null], 'ab', 'ab'],
    ['double', 'float', [Math.fround(0.1), Math.fround(0.7)], 0.1, 0.7],
    ['double', 'float', [Math.fround(0.1), NaN], 0.1, 0.1],
    ['double', 'double', [1, NaN, Infinity], 1, 'NaN'],
    [
      'timestamp',
      'timestamp',
      [new Date(-1), new Date(1999)],
      '1970-01-01T00:00:00Z',
      '1970-01-01T01:00:01+01:00',
    ],
    ['decimal(20,1)', 'decimal(20,1)', ['1.5', '9007199254740993.5'], 1.5, 9007199254740992],
    ['boolean', 'boolean', [true, null], true, true],
  ])(
    'bounds of a %s, stored as %s, never drop a row that a filter keeps: %j',
    async (type, schema, values, min, max) => {
      const table = new Table();
      const nullCount = { v: values.filter((value) => value === null).length };
      const stats = JSON.stringify({
        numRecords: values.length,
        nullCount,
        minValues: { v: min },
        maxValues: { v: max },
      });
      table.commit(
        protocol(),
        metaData({ v: type }),
        await table.add(
          'a',
          values.map((v) => ({ v })),
          { stats },
          { schema: { v: schema } },
        ),
      );
      const operands = [...values.map((value) => value?.valueOf() ?? 0), 0.1, 0.7, 'abz'];
      const conditions = fc.record({
        operator: fc.constantFrom('===', '!==', '<', '<=', '>', '>='),
        value: fc.constantFrom(...operands),
      });
      for (const condition of fc.sample(conditions, { seed: SEED, numRuns: 40 })) {
        const isKept = (value: unknown) => meets(value, condition);
        const { values: found } = await readWhere(table.root, 'v', condition.operator, condition.value);
        expect(found.filter(isKept), JSON.stringify(condition)).toEqual(values.filter(isKept));
      }
    },
  );
});
