import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createContext } from 'tsrdd';
import { afterAll, beforeAll, onTestFinished, test } from 'vitest';
import { startHdfs, startS3 } from '../files/servers.js';
import { startService } from '../harness/index.js';
import { expectAsWritten, writeWithDeltalake } from './tables.js';

const folder = mkdtempSync(join(tmpdir(), 'tsrdd-delta-'));

beforeAll(() => writeWithDeltalake(folder));
afterAll(() => rmSync(folder, { recursive: true }));

test('a table on S3 is read by a cluster', async () => {
  const s3 = await startS3();
  onTestFinished(() => s3.stop());
  for (const name of readdirSync(join(folder, 'by-text'), { recursive: true, encoding: 'utf8' })) {
    const path = join(folder, 'by-text', name);
    if (statSync(path).isFile())
      await s3.client.putObject({ Bucket: 'data', Key: `t/${name}`, Body: readFileSync(path) });
  }
  await using sc = await createContext({
    backend: 'websocket-cluster',
    workers: 2,
    s3: { endpoint: s3.endpoint },
  });
  await expectAsWritten(sc, folder, 'by-text', 's3://data/t');
});

test('a table on HDFS is read', async () => {
  const hdfs = await startHdfs();
  onTestFinished(() => hdfs.stop());
  await hdfs.dfs('-put', join(folder, 'mapped-by-id'), '/t');
  await using sc = await createContext({ hdfs: hdfs.settings });
  await expectAsWritten(sc, folder, 'mapped-by-id', 'hdfs:///t');
});

test('a table on a web server is read', async () => {
  const server = startService('python3', ['-u', '-m', 'http.server', '-b', '127.0.0.1', '-d', folder, '0']);
  onTestFinished(() => server.stop());
  const [, port] = await server.waitForOutput(/port (\d+)/);
  await using sc = await createContext();
  for (const name of ['by-text', 'cleaned'])
    await expectAsWritten(sc, folder, name, `http://127.0.0.1:${port}/${name}`);
});
