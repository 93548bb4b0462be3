import { join } from 'node:path';
import { onTestFinished, test } from 'vitest';
import { startService } from '../harness/index.js';
import { onSpark, useSpark } from '../spark/contexts.js';
import { followProgram } from './on-a-backend.js';
import { PACKAGE } from './watched-program.js';

test('the page follows a program on executors that run on their own', async () => {
  const token = 'a-token-for-this-test-only-0123456789';
  const command = [join(PACKAGE, 'bin/tsrdd.js'), 'executor', '--port', '0', '--workers', '1'];
  const services = [1, 2].map(() => startService(process.execPath, command, { env: { TSRDD_TOKEN: token } }));
  onTestFinished(async () => {
    for (const service of services) await service.stop();
  });
  const executors = await Promise.all(
    services.map(async (service) => (await service.waitForOutput(/^ws:\S+/m))[0]),
  );
  await followProgram('executors', { backend: 'websocket-cluster', executors, token });
});

test('the page follows a program on Spark', async () => {
  await useSpark();
  await followProgram('spark', onSpark());
});
