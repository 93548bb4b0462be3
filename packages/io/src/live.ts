import { TsrddError } from '@tsrdd/api';
import type { Shipped } from '@tsrdd/api/internal';

/** By the time that a source or sink gets here, the engine has put the user's objects in place of their tickets. */
export function live<T>(ticket: Shipped): T;
export function live<T>(ticket: Shipped | undefined): T | undefined;
export function live(ticket: Shipped | undefined): unknown {
  return ticket;
}

/** Blames the user's code, such as a format or a decoder, for an error that tsrdd did not raise. */
export function userError(what: string, error: unknown): TsrddError {
  if (error instanceof TsrddError) return error;
  const message = error instanceof Error ? error.message : String(error);
  return new TsrddError('USER_ERROR', `${what} threw: ${message}`, { cause: error });
}
