import { TsrddError } from '@tsrdd/api';
import { CaseRunner } from './case-runner.js';
import type { Case, Level } from './case.js';
import { show } from './difference.js';
import { Nonconformance } from './expect.js';
import { selectSuite, skipReason, type ConformanceOptions } from './suite.js';

export interface CaseResult {
  readonly operation: string;
  readonly name: string;
  readonly status: 'passed' | 'failed' | 'skipped';
  /** Why it failed or was skipped. */
  readonly reason?: string;
  readonly milliseconds: number;
}

export interface ConformanceReport {
  readonly level: Level;
  readonly seed: number;
  readonly programs: number;
  readonly passed: number;
  readonly failed: number;
  readonly skipped: number;
  readonly cases: readonly CaseResult[];
}

/**
 * Runs the suite, and calls `onResult` after each case. Failed cases are in the report; it rejects only for bad
 * options, or a backend that cannot start or stop.
 */
export async function runConformance(
  options: ConformanceOptions,
  onResult?: (result: CaseResult) => void,
): Promise<ConformanceReport> {
  const { cases, ...selection } = selectSuite(options);
  const runner = new CaseRunner(options);
  const results: CaseResult[] = [];
  try {
    for (const one of cases) {
      const reason = skipReason(one, options);
      const outcome: Outcome = reason
        ? { status: 'skipped', reason, milliseconds: 0 }
        : await attempt(runner, one);
      const result = { operation: one.operation, name: one.name, ...outcome };
      results.push(result);
      onResult?.(result);
    }
  } finally {
    await runner.stop();
  }
  const count = (status: CaseResult['status']): number =>
    results.filter((one) => one.status === status).length;
  return {
    ...selection,
    passed: count('passed'),
    failed: count('failed'),
    skipped: count('skipped'),
    cases: results,
  };
}

type Outcome = Omit<CaseResult, 'operation' | 'name'>;

async function attempt(runner: CaseRunner, one: Case): Promise<Outcome> {
  await runner.contextFor(one);
  const start = performance.now();
  const verdict = await runner.run(one).then(
    () => ({ status: 'passed' }) as const,
    (error: unknown) => ({ status: 'failed', reason: explain(error) }) as const,
  );
  return { ...verdict, milliseconds: Math.round(performance.now() - start) };
}

function explain(error: unknown): string {
  if (error instanceof Nonconformance) return error.message;
  return error instanceof TsrddError ? `${error.code}: ${error.message}` : show(error);
}
