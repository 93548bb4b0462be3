import { createContext, type Context } from 'tsrdd';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { startS3, type S3Server } from './servers.js';
import { countsOf, sampleLines, sortedLines, wordCount } from './word-count.js';

let s3: S3Server;
let sc: Context;

beforeAll(async () => {
  s3 = await startS3();
  sc = await createContext({ s3: { endpoint: s3.endpoint } });
});

afterAll(async () => {
  await sc?.stop();
  await s3?.stop();
});

test('a word count reads more objects than one listing holds, and writes to S3', async () => {
  const lines = sampleLines(1050);
  for (const [i, Body] of lines.entries())
    await s3.client.putObject({ Bucket: 'data', Key: `año 1+/${i}`, Body });

  await wordCount(sc, 's3://data/año 1+').saveAsHadoopFile('s3a://data/counts');
  const keys = await s3.keys('counts');
  expect(keys).toEqual(
    ['_SUCCESS', '_tsrdd.json', 'part-00000', 'part-00001', 'part-00002'].map((name) => `counts/${name}`),
  );
  let text = '';
  for (const Key of keys.slice(2))
    text += await (await s3.client.getObject({ Bucket: 'data', Key })).Body?.transformToString();
  expect(sortedLines(text)).toEqual(countsOf(lines));
});

test('a resume folder, its input and a save may all be on S3', async () => {
  await s3.client.putObject({ Bucket: 'data', Key: 'resumed/in', Body: 'a b a\n' });
  const run = async () => {
    await using own = await createContext({
      s3: { endpoint: s3.endpoint },
      backend: 'sync',
      resume: 's3://data/resumed/kept',
    });
    const warnings: string[] = [];
    own.on('warning', ({ message }) => warnings.push(message));
    await wordCount(own, 's3://data/resumed/in').saveAsTextFile('s3://data/resumed/out');
    return { tasks: own.metrics().tasks, warnings };
  };
  expect(await run()).toMatchObject({ warnings: [] });
  expect(await run()).toEqual({ tasks: 0, warnings: [expect.stringContaining('does nothing')] });
});
