import { websocketClusterBackend } from '@tsrdd/backend-websocket-cluster';
import { createContext } from 'tsrdd';
import { registerConformance } from 'tsrdd/conformance';
import * as vitest from 'vitest';

const backend = websocketClusterBackend();

// `test:interop` runs the full level, on one executor and on three.
vitest.describe('on 3 executor processes', () => {
  registerConformance(vitest, {
    createContext: (settings) => createContext({ ...settings, backend, workers: 3 }),
    capabilities: backend.capabilities,
    level: 'standard',
    programs: 10,
  });
});
