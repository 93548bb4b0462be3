import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll } from 'vitest';
import { conformanceOn } from './conformance.js';
import { startStandalone, type StandaloneCluster } from './standalone-cluster.js';

// Unlike local mode, this ships the worker and its packages, and moves blocks between JVMs.
const folder = mkdtempSync(join(tmpdir(), 'tsrdd-standalone-'));
let cluster: StandaloneCluster;

beforeAll(async () => {
  cluster = await startStandalone(folder);
});
afterAll(async () => {
  await cluster?.stop();
  rmSync(folder, { recursive: true });
});

// The cases of `stop` need a second application, and the first has every core.
conformanceOn('4', { filter: /^(?!stop:)/, programs: 20 }, (settings) => cluster.options(settings));
