// What the end of an attempt means.
import { TsrddError, type ErrorCode, type Settings } from '@tsrdd/api';
import type { ClassTable } from '@tsrdd/api/internal';
import { decodeValue } from '@tsrdd/records';
import {
  fromFailure,
  noCounters,
  type Counters,
  type Rejections,
  type Report,
  type Update,
} from '@tsrdd/stage';
import type { Ending } from './dispatcher.js';
import { withRecord } from './failed-records.js';

export interface Verdict {
  readonly counters: Counters;
  readonly updates: readonly Update[];
  readonly blocks: readonly Uint8Array[];
  readonly location?: unknown;
  readonly error?: TsrddError;
  readonly warnings?: readonly string[];
  readonly holder?: string;
  readonly rejections?: readonly Rejections[];
  readonly content?: string;
}

const PASSING_FAULTS = new Set<ErrorCode>([
  'WORKER_LOST',
  'TASK_CRASHED',
  'IO_ERROR',
  'BLOCK_LOST',
  'CANCELLED',
]);

export function isWorthRetrying({ code }: TsrddError, { retryUserErrors }: Settings): boolean {
  return PASSING_FAULTS.has(code) || (retryUserErrors && (code === 'USER_ERROR' || code === 'PIPE_FAILED'));
}

export function verdictOn(ending: Ending, classes: ClassTable): Verdict {
  if ('error' in ending) {
    const cause = ending.error;
    return failed(
      cause instanceof TsrddError ? cause : new TsrddError('WORKER_LOST', String(cause), { cause }),
    );
  }
  try {
    const { data, location, spilledBytes = 0 } = ending.outcome;
    const [counters, updates, failure, warnings, holder, rejections, content] = decodeValue<Report>(
      data[0],
      classes,
    );
    if (failure !== undefined)
      return {
        ...failed(withRecord(fromFailure(failure, classes), failure.record, classes)),
        counters,
        warnings,
        holder,
      };
    counters.spilledBytes += spilledBytes;
    return { counters, updates, blocks: data.slice(1), location, warnings, holder, rejections, content };
  } catch (cause) {
    const message = `The backend did not return the task's outcome as its TaskRunner gave it: ${String(cause)}`;
    return failed(new TsrddError('BACKEND_ERROR', message, { cause }));
  }
}

function failed(error: TsrddError): Verdict {
  return { counters: noCounters(), updates: [], blocks: [], error };
}

/** The error that ends a job. One that no task raised does not yet say where it happened. */
export function finalError(
  error: TsrddError,
  label: string,
  partition: number,
  attempts: number,
): TsrddError {
  if (error.operation !== undefined) return error;
  const times = attempts > 1 ? `, ${attempts} times` : '';
  return new TsrddError(error.code, `${label} failed in partition ${partition}${times}: ${error.message}`, {
    partition,
    ...('cause' in error && { cause: error.cause }),
  });
}
