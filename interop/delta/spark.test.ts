import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createContext } from 'tsrdd';
import { expect, onTestFinished, test } from 'vitest';
import { installSpark, mavenClassPath } from '../harness/index.js';
import { expectAsWritten, tablesIn } from './tables.js';

test('every version of the tables that delta-spark writes has the rows that it reads', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'tsrdd-delta-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const [spark, jars] = [
    await installSpark('3.5'),
    await mavenClassPath(['io.delta:delta-spark_2.12:3.3.2']),
  ];
  await spark.submit(
    [
      '--driver-java-options=-XX:TieredStopAtLevel=1',
      '--driver-class-path',
      jars,
      join(import.meta.dirname, 'spark_tables.py'),
      folder,
    ],
    {
      cwd: folder,
    },
  );

  const written = readdirSync(folder, { recursive: true }).join('\n');
  for (const kind of [
    /deletion_vector_.*\.bin$/m,
    /checkpoint\.\d{10}\.\d{10}\.parquet$/m,
    /checkpoint\.[\w-]{36}\.json$/m,
    /checkpoint\.[\w-]{36}\.parquet$/m,
    /_sidecars\/.*\.parquet$/m,
  ])
    expect(written).toMatch(kind);
  expect(tablesIn(folder)).toHaveLength(7);
  await using sc = await createContext({ optimize: true });
  for (const name of tablesIn(folder)) await expectAsWritten(sc, folder, name);
}, 900_000);
