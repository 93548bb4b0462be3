import { mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { UsageError } from '../usage-error.js';
import type { Invocation, Results } from './model.js';

export function readResults(path: string): Results {
  let results: Partial<Results> | null;
  try {
    results = JSON.parse(readFileSync(path, 'utf8'));
  } catch (error) {
    throw new UsageError(`Cannot read results from ${path}: ${(error as Error).message}`);
  }
  if (results?.format !== 1 || !Array.isArray(results.invocations) || results.invocations.length === 0)
    throw new UsageError(`${path} does not hold benchmark results.`);
  return results as Results;
}

/** Replaces the file in one step, so that an interrupted benchmark leaves all that it had measured. */
export function writeResults(path: string, results: Results): void {
  mkdirSync(dirname(path), { recursive: true });
  const partial = `${path}.partial`;
  writeFileSync(partial, `${JSON.stringify(results, roundFractions)}\n`);
  renameSync(partial, path);
}

function roundFractions(_key: string, value: unknown): unknown {
  return typeof value === 'number' && !Number.isInteger(value) ? Number(value.toPrecision(6)) : value;
}

/** Puts invocations into one set of results, if their figures can stand in one table. */
export function merge(invocations: readonly Invocation[]): Results {
  const byStart = new Map(invocations.map((invocation) => [invocation.startedAt, invocation]));
  const sorted = [...byStart.values()].sort((a, b) => Date.parse(a.startedAt) - Date.parse(b.startedAt));
  const settings = new Set(sorted.map(settingOf));
  if (settings.size > 1)
    throw new UsageError(
      `These results cannot be merged: ${[...settings].join('; against ')}. Keep them in separate files.`,
    );
  return { format: 1, invocations: sorted };
}

function settingOf({ scale, workers, machine }: Invocation): string {
  return `scale ${scale} with ${workers} workers on ${machine.cores} cores of ${machine.cpu}`;
}
