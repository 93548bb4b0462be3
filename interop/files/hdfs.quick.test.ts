import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createContext, type Context } from 'tsrdd';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { startHdfs, type Hdfs } from './servers.js';
import { countsOf, sampleLines, sortedLines, wordCount } from './word-count.js';

const folder = mkdtempSync(join(tmpdir(), 'tsrdd-words-'));
let hdfs: Hdfs;
let sc: Context;

beforeAll(async () => {
  hdfs = await startHdfs();
  sc = await createContext({ hdfs: hdfs.settings, parallelism: 5 });
});

afterAll(async () => {
  await sc?.stop();
  await hdfs?.stop();
  rmSync(folder, { recursive: true });
});

test("a word count reads what Hadoop's client put in HDFS, and that client reads the result", async () => {
  const lines = sampleLines(100_000);
  writeFileSync(join(folder, 'words'), lines.join('\n'));
  await hdfs.dfs('-put', join(folder, 'words'), '/words.txt');
  const webhdfs = hdfs.settings.httpAddress.replace('http', 'webhdfs');
  expect(await sc.textFile(`${webhdfs}/*.txt`).getNumPartitions()).toBe(5);

  await wordCount(sc, 'hdfs:///words.txt').saveAsHadoopFile('hdfs:///año 1+&/counts');
  expect(sortedLines(await hdfs.dfs('-cat', '/año 1+&/counts/{_SUCCESS,part-*}'))).toEqual(countsOf(lines));
});
