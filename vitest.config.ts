import { defaultExclude, defineConfig } from 'vitest/config';

const ALL = ['{packages,apps}/*/test/**/*.test.ts', '{examples,scripts}/test/**/*.test.ts'];
/** `--mode quick` leaves these out, and `--mode slow` runs them alone. */
const SLOW = [
  'apps/bench/test/checksums.test.ts',
  'packages/closure/test/environments.test.ts',
  'packages/driver/test/scheduler/{failures,pieces}.test.ts',
  'packages/io/test/commit-faults.test.ts',
  'packages/tsrdd/test/cluster/{calls,conformance,failures}.test.ts',
  'packages/tsrdd/test/compiler/{shuffle-agreement,shuffled-fields}.test.ts',
  'packages/tsrdd/test/conformance/{broken-backends,threads-spilling}.test.ts',
  'packages/tsrdd/test/limits/ceilings.test.ts',
  'packages/tsrdd/test/package-settings.test.ts',
  'packages/tsrdd/test/resume/kills.test.ts',
  'packages/tsrdd/test/values/{agreement,hidden-state,packages}.test.ts',
];

export default defineConfig(({ mode }) => ({
  test: {
    include: mode === 'slow' ? SLOW : ALL,
    exclude: [...defaultExclude, ...(mode === 'quick' ? SLOW : [])],
    testTimeout: 120_000,
    hookTimeout: 120_000,
    maxWorkers: 2,
    // Built packages load as they do for users, not through vitest's transform.
    server: { deps: { external: [/\/packages\/[^/]+\/dist\//] } },
  },
}));
