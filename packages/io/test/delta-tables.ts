// Builds Delta tables by hand. interop/ has those of real writers.
import { mkdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { newPath, write } from './helpers.js';

export const padded = (number: number, digits = 20) => String(number).padStart(digits, '0');

/** Each field is a type, or `[type, metadata]`. */
export const struct = (fields: Record<string, unknown>) => ({
  type: 'struct',
  fields: Object.entries(fields).map(([name, field]) => {
    const [type, metadata = {}] = [field].flat();
    return { name, type, nullable: true, metadata };
  }),
});

export const mapped = (type: unknown, physicalName: string, id = 0) => [
  type,
  { 'delta.columnMapping.physicalName': physicalName, 'delta.columnMapping.id': id },
];

export const metaData = (fields: Record<string, unknown>, more = {}) => ({
  metaData: {
    format: { provider: 'parquet' },
    schemaString: JSON.stringify(struct(fields)),
    partitionColumns: [],
    ...more,
  },
});

export const protocol = (...readerFeatures: string[]) => ({
  protocol: readerFeatures.length > 0 ? { minReaderVersion: 3, readerFeatures } : { minReaderVersion: 1 },
});

const columnOf = (type) =>
  typeof type === 'string'
    ? type
    : Array.isArray(type)
      ? { item: columnOf(type[0]) }
      : { fields: fieldsOf(type) };
/** A schema as the savers pass it on. */
const fieldsOf = (schema: object) => Object.entries(schema).map(([name, type]) => [name, columnOf(type)]);

const CHECKPOINT = {
  add: { path: 'string', size: 'int64', modificationTime: 'int64' },
  remove: { path: 'string' },
  metaData: { format: { provider: 'string' }, schemaString: 'string', partitionColumns: ['string'] },
  protocol: { minReaderVersion: 'int32', readerFeatures: ['string'] },
  sidecar: { path: 'string', sizeInBytes: 'int64' },
};

export class Table {
  readonly root = newPath();
  readonly log = join(this.root, '_delta_log');
  #version = 0;
  #time = 0;

  constructor() {
    mkdirSync(this.log, { recursive: true });
  }

  /** Writes a data file, and gives the action that adds it. */
  async add(name: string, rows: object[], more = {}, { schema, ...options } = {} as never) {
    const path = join(this.root, name);
    await write('parquet', [rows], {
      path,
      single: true,
      compression: 'none',
      schema: schema && fieldsOf(schema),
      ...options,
    });
    return {
      add: { path: encodeURI(name), size: statSync(path).size, modificationTime: ++this.#time, ...more },
    };
  }

  commit(...actions: object[]): this {
    this.writeJson(`${padded(this.#version++)}.json`, actions);
    return this;
  }

  writeJson(name: string, actions: object[]): void {
    writeFileSync(join(this.log, name), actions.map((action) => `${JSON.stringify(action)}\n`).join(''));
  }

  /** Resolves to its size. */
  async writeParquet(name: string, actions: object[]): Promise<number> {
    const path = join(this.log, name);
    await write('parquet', [actions], {
      path,
      single: true,
      compression: 'none',
      schema: fieldsOf(CHECKPOINT),
    });
    return statSync(path).size;
  }
}

const shorts = (...values: number[]) => Buffer.from(Uint16Array.from(values).buffer);
const words = (...values: number[]) => Buffer.from(Uint32Array.from(values).buffer);

/** Of ascending rows. With `asRuns`, each is a run of its own or part of one. */
export function vectorBytes(rows: number[], asRuns = false): Buffer {
  const keys = [...new Set(rows.map((row) => row >>> 16))];
  const lows = keys.map((key) => rows.filter((row) => row >>> 16 === key).map((row) => row & 0xffff));
  const containerOf = (values: number[]) => {
    if (asRuns) {
      const runs: number[] = [];
      for (const [i, value] of values.entries())
        if (value === values[i - 1] + 1) runs[runs.length - 1]++;
        else runs.push(value, 0);
      return shorts(runs.length / 2, ...runs);
    }
    if (values.length <= 4096) return shorts(...values);
    const bits = Buffer.alloc(8192);
    for (const value of values) bits[value >>> 3] |= 1 << (value & 7);
    return bits;
  };
  return Buffer.concat([
    words(1681511377, 1, 0, 0),
    ...(asRuns ? [shorts(12347, keys.length - 1), Buffer.of(255)] : [words(12346, keys.length)]),
    ...keys.map((key, i) => shorts(key, lows[i].length - 1)),
    Buffer.alloc(asRuns && keys.length < 4 ? 0 : 4 * keys.length),
    ...lows.map(containerOf),
  ]);
}

/** A file of vectors, and where each is in it. */
export function vectorFile(...vectors: Buffer[]) {
  const bigEndian = (value: number) => words(value).reverse();
  const entries = vectors.map((bytes) =>
    Buffer.concat([bigEndian(bytes.length), bytes, bigEndian(crc32(bytes))]),
  );
  return {
    bytes: Buffer.concat([Buffer.of(1), ...entries]),
    places: vectors.map(({ length }, i) => ({
      offset: 1 + Buffer.concat(entries.slice(0, i)).length,
      sizeInBytes: length,
    })),
  };
}
