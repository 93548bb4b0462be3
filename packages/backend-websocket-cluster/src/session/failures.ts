import type { ErrorCode } from '@tsrdd/api';
import type { Failure } from './thread-messages.js';

/** Goes by shape, so that a session can start its threads before it loads the engine. */
export function failureOf(error: unknown): Failure {
  const { name, code, message, partitions, cause } = error as Error & {
    code?: string;
    partitions?: readonly number[];
  };
  if (partitions !== undefined)
    return {
      code: 'BLOCK_LOST',
      message: cause instanceof Error ? cause.message : message,
      lost: partitions,
    };
  if (name === 'TsrddError') return { code: code as ErrorCode, message };
  return { code: code === 'ENOSPC' ? 'DISK_FULL' : 'IO_ERROR', message };
}
