import { websocketClusterBackend } from '@tsrdd/backend-websocket-cluster';
import { createContext } from 'tsrdd';
import { registerConformance } from 'tsrdd/conformance';
import * as vitest from 'vitest';

const backend = websocketClusterBackend();

vitest.describe.each([1, 3])('on %i executor processes', (workers) => {
  registerConformance(vitest, {
    createContext: (settings) => createContext({ ...settings, backend, workers }),
    capabilities: backend.capabilities,
    level: workers === 1 ? 'core' : 'standard',
    programs: 10,
  });
});
