// What the failure of a statement or a connection means to a job.
import { TsrddError } from '@tsrdd/api';

/** The SQLSTATEs that are told apart. */
export const STATE = {
  undefinedTable: '42P01',
  undefinedObject: '42704',
  noUniqueIndex: '42P10',
  invalidParameter: '22023',
  notInState: '55000',
  tooManyConnections: '53300',
} as const;

/** A broken connection, a deadlock or a conflict with recovery, too many connections, and a shutdown. */
const PASSING_STATES = /^(?:08(?!P01)|40|53300|57P0[1-35]|25P03)/;
/** Node's codes for a network that may be back soon. */
const PASSING_CODES = /^(?:ECONN(?:REFUSED|RESET|ABORTED)|EPIPE|ETIMEDOUT|E(?:HOST|NET)UNREACH|EAI_AGAIN)$/;
/** `pg` gives these no code. */
const PASSING_MESSAGES = /^(?:Connection terminated|timeout expired|Client .* is not queryable)/;

interface ClientError extends Error {
  readonly code?: string;
  readonly detail?: string;
  readonly hint?: string;
  readonly where?: string;
}

/** `IO_ERROR` if another attempt may succeed. `place` names the database. */
export function faultOf(thrown: unknown, place: string): TsrddError {
  const { message, code = '', detail, hint } = thrown as ClientError;
  const isPassing = PASSING_STATES.test(code) || PASSING_CODES.test(code) || PASSING_MESSAGES.test(message);
  // An error for all the addresses of a host has only a code.
  const sentences = [message || code, detail, hint].flatMap((text) => text?.replace(/\.?$/, '.') ?? []);
  return new TsrddError(isPassing ? 'IO_ERROR' : 'DATABASE_ERROR', `${place}: ${sentences.join(' ')}`, {
    cause: thrown,
  });
}

/** What `pg` threw, if `error` came from `faultOf`. Its `code` is the SQLSTATE of the server's errors. */
export function causeOf(error: unknown): Partial<ClientError> {
  return (error as { cause?: ClientError }).cause ?? {};
}

export function isPassing(error: unknown): error is TsrddError {
  return error instanceof TsrddError && error.code === 'IO_ERROR';
}

/** What the driver's own connection held is gone, so no task can be retried alone. */
export function sessionLost(message: string, cause?: unknown): TsrddError {
  return new TsrddError('SESSION_LOST', message, cause === undefined ? {} : { cause });
}

/** For the driver: a passing fault has the action start again. */
export function asSessionLost(error: unknown): unknown {
  return isPassing(error) ? sessionLost(error.message, error.cause) : error;
}

export function invalid(message: string): TsrddError {
  return new TsrddError('INVALID_ARGUMENT', message);
}
