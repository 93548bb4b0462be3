import { once } from 'node:events';
import { createServer, request } from 'node:http';
import type { AddressInfo } from 'node:net';
import { createContext } from 'tsrdd';
import { expect, onTestFinished, test } from 'vitest';
import { startS3 } from './servers.js';

test('a save whose upload is dropped by a conflict starts again, and counts its records once', async () => {
  const s3 = await startS3();
  onTestFinished(() => s3.stop());
  let dropped: string | undefined;
  const proxy = createServer((incoming, outgoing) => {
    const { method, headers, url } = incoming;
    const upload = method === 'POST' ? /uploadId=([^&]+)/.exec(url!)?.[1] : undefined;
    if (upload !== undefined && upload === (dropped ??= upload))
      return void outgoing.writeHead(409).end('<Error><Code>ConditionalRequestConflict</Code></Error>');
    incoming.pipe(
      request(`${s3.endpoint}${url}`, { method, headers }, (answer) =>
        answer.pipe(outgoing.writeHead(answer.statusCode!, answer.headers)),
      ),
    );
  });
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void proxy.close());
  await using sc = await createContext({
    s3: { endpoint: `http://127.0.0.1:${(proxy.address() as AddressInfo).port}` },
  });

  const seen = sc.accumulator(0);
  const lines = sc.parallelize(['a', 'b'], 2).map((line) => (seen.add(1), line));
  await lines.saveAsTextFile('s3://data/one.txt', { single: true });
  expect(dropped).toBeDefined();
  expect([await sc.textFile('s3://data/one.txt').collect(), seen.value]).toEqual([['a', 'b'], 2]);
  expect(await s3.keys('')).toEqual(['one.txt']);
});
