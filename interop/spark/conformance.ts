import { createContext, type ContextOptions } from 'tsrdd';
import { registerConformance, type ConformanceOptions } from 'tsrdd/conformance';
import * as vitest from 'vitest';
import { sparkBackend } from '@tsrdd/backend-spark';
import type { SparkLine } from '../harness/index.js';
import { onSpark, useSpark } from './contexts.js';

export function conformanceOn(
  line: SparkLine,
  options: Pick<ConformanceOptions, 'level' | 'programs' | 'filter'>,
  place = (settings: ContextOptions): ContextOptions => settings,
): void {
  vitest.beforeAll(() => useSpark(line));
  registerConformance(vitest, {
    createContext: (settings) => createContext(onSpark(place(settings))),
    capabilities: sparkBackend().capabilities,
    timeout: 600_000,
    ...options,
  });
}
