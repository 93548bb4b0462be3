import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['{packages,apps}/*/test/**/*.test.ts', '{examples,scripts}/test/**/*.test.ts'],
    testTimeout: 120_000,
    hookTimeout: 120_000,
    maxWorkers: 2,
    // Built packages load as they do for users, not through vitest's transform.
    server: { deps: { external: [/\/packages\/[^/]+\/dist\//] } },
  },
});
