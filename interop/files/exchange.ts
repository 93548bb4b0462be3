import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createContext, type Codec, type Context } from 'tsrdd';
import { expect } from 'vitest';
import { installSpark } from '../harness/index.js';

const CLASSES = {
  deflate: 'Default',
  gzip: 'Gzip',
  bzip2: 'BZip2',
  snappy: 'Snappy',
  lz4: 'Lz4',
  zstd: 'ZStandard',
};
const CODECS: Record<string, Codec | null> = {
  none: null,
  ...Object.fromEntries(
    Object.entries(CLASSES).map(([name, type]) => [name, `org.apache.hadoop.io.compress.${type}Codec`]),
  ),
};

/** Over two megabytes, so three blocks. exchange.py makes the same. */
const RECORDS = Array.from({ length: 16_000 }, (_, i): [number, string] => [
  i,
  `é😀 ${(i * i) % 9973} `.repeat(12),
]);
const TYPED: Record<string, [unknown, unknown]> = {
  long: [2 ** 40, -0.5],
  bytes: [true, Buffer.of(0, 255)],
  null: [null, ''],
};

/** Hadoop's zstd needs a library that Spark does not ship, and before Spark 4 so does gzip in a SequenceFile. */
export const NOT_NATIVE = expect.stringContaining('native');

/** Text, SequenceFiles compressed by block, and SequenceFiles compressed by record. */
export type Layout = 'text' | 'block' | 'record';

function write(sc: Context, layout: Layout, path: string, codec: Codec | undefined): Promise<void> {
  if (layout === 'text') return sc.parallelize(RECORDS, 1).values().saveAsTextFile(path, { codec });
  if (layout === 'block') return sc.parallelize(RECORDS, 1).saveAsSequenceFile(path, { codec });
  const conf = { 'mapreduce.output.fileoutputformat.compress.type': 'RECORD' };
  return sc
    .parallelize(RECORDS.slice(0, 50), 2)
    .saveAsHadoopFile(path, { outputFormat: 'sequence', codec, conf });
}

async function expectRecords(sc: Context, name: string, path: string): Promise<void> {
  const isText = name.startsWith('text');
  const expected = isText
    ? RECORDS.map(([, text]) => text)
    : RECORDS.slice(0, name.startsWith('block') ? Infinity : 50);
  const actual = await (isText ? sc.textFile(path, 3) : sc.sequenceFile(path, 3)).collect();
  // A diff of two megabytes would hide the name.
  expect(JSON.stringify(actual) === JSON.stringify(expected), `tsrdd reads Spark's ${name}`).toBe(true);
}

/**
 * Has tsrdd and Spark each read what the other wrote, in every codec that Spark can use. Returns, by
 * `layout-codec`, why Spark cannot write a file or cannot read its own.
 */
export async function exchangeWithSpark(line: '4' | '3.5', layouts: readonly Layout[]): Promise<object> {
  const spark = await installSpark(line);
  const folder = await mkdtemp(join(tmpdir(), 'tsrdd-exchange-'));
  const sc = await createContext();
  try {
    const names: string[] = [];
    for (const layout of layouts) {
      for (const [short, codec] of Object.entries(CODECS)) {
        if (layout === 'record' && codec === null) continue;
        names.push(`${layout}-${short}`);
        await write(sc, layout, `${folder}/tsrdd/${layout}-${short}`, codec ?? undefined);
      }
    }
    for (const [name, pair] of Object.entries(TYPED))
      await sc.parallelize([pair], 2).saveAsSequenceFile(`${folder}/tsrdd/${name}`);

    const args = [
      join(import.meta.dirname, 'exchange.py'),
      folder,
      String(RECORDS.length),
      JSON.stringify(CODECS),
    ];
    const report: { refused: Record<string, string>; read: object } = JSON.parse(
      await spark.submit(args, { cwd: folder }),
    );
    const usable = names.filter((name) => !(name in report.refused));
    expect(report.read).toEqual(
      Object.fromEntries([...usable, ...Object.keys(TYPED)].map((name) => [name, true])),
    );

    for (const name of usable) await expectRecords(sc, name, `${folder}/spark/${name}`);
    for (const [name, pair] of Object.entries(TYPED))
      expect(await sc.sequenceFile(`${folder}/spark/${name}`).collect()).toEqual([pair]);
    return report.refused;
  } finally {
    await sc.stop();
    await rm(folder, { recursive: true });
  }
}
