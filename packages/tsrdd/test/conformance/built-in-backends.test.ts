import { syncBackend } from '@tsrdd/backend-sync';
import { threadsBackend } from '@tsrdd/backend-threads';
import { createContext } from 'tsrdd';
import { registerConformance } from 'tsrdd/conformance';
import * as vitest from 'vitest';

// Each set-up has a seed of its own, so together they cover more programs.
const setUps = [
  { name: 'sync', backend: syncBackend(), options: {} },
  { name: 'threads, 1 worker', backend: threadsBackend(), options: { workers: 1 } },
  { name: 'threads, 2 workers', backend: threadsBackend(), options: { workers: 2 } },
  { name: 'threads, 5 workers', backend: threadsBackend(), options: { workers: 5 } },
  { name: 'threads, 64 KB of memory', backend: threadsBackend(), options: { workers: 2, memory: '64KB' } },
];

vitest.describe.each(setUps.map((setUp, i) => ({ ...setUp, seed: i + 1 })))(
  '$name',
  ({ backend, options, seed }) => {
    registerConformance(vitest, {
      createContext: (settings) => createContext({ ...settings, ...options, backend }),
      capabilities: backend.capabilities,
      programs: 40,
      seed,
    });
  },
);
