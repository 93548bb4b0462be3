import { CaseRunner } from './case-runner.js';
import { selectSuite, skipReason, titleOf, type ConformanceOptions } from './suite.js';

type Hook = (fn: () => Promise<void>) => unknown;

/** What the suite needs of `vitest` or `node:test`. Either module fits as it is. */
export type TestFramework = {
  readonly it: (
    name: string,
    options: { skip: boolean; timeout: number },
    fn: () => Promise<void>,
  ) => unknown;
} & ({ readonly afterAll: Hook } | { readonly after: Hook });

/** The suite times its own cases, so the framework's limit is put out of reach. */
const NO_TIMEOUT = 2 ** 31 - 1;

/** Registers each case as a test. They share contexts, so they must not run concurrently. */
export function registerConformance(framework: TestFramework, options: ConformanceOptions): void {
  const runner = new CaseRunner(options);
  for (const one of selectSuite(options).cases) {
    const reason = skipReason(one, options);
    const title = reason ? `${titleOf(one)} (${reason})` : titleOf(one);
    framework.it(title, { skip: reason !== undefined, timeout: NO_TIMEOUT }, () => runner.run(one));
  }
  ('afterAll' in framework ? framework.afterAll : framework.after)(() => runner.stop());
}
