import { defineConfig } from 'vitest/config';

const MINUTE = 60_000;

export default defineConfig(({ mode }) => ({
  test: {
    root: import.meta.dirname,
    include: [mode === 'quick' ? '*/**/*.quick.test.ts' : '*/**/*.test.ts'],
    testTimeout: 15 * MINUTE,
    // The first hook to need an outside system installs it.
    hookTimeout: 30 * MINUTE,
    fileParallelism: false,
    // Built packages load as they do for users, not through vitest's transform.
    server: { deps: { external: [/\/packages\/[^/]+\/dist\//] } },
  },
}));
