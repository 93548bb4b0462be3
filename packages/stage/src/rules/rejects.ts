import type { Origin, RecordSource, Reject } from '@tsrdd/api';
import { describe, formatOrigin } from '@tsrdd/api/internal';

/** What one partition of one step rejected. */
export interface Rejections {
  /** The id of the handle. */
  readonly rejects: number;
  readonly step: number;
  readonly partition: number;
  /** The records that the step got, rejected ones included. */
  readonly got: number;
  /** Of `Reject`s. A number stands for a block that the driver has been asked to keep. */
  readonly blocks: readonly (readonly [records: number, block: Uint8Array | number])[];
}

export function errorOfReject(thrown: unknown): Reject['error'] {
  const { name, message } = Object(thrown) as Partial<Error>;
  return {
    name: typeof name === 'string' ? name : 'Error',
    message: typeof message === 'string' ? message : typeof thrown === 'string' ? thrown : describe(thrown),
  };
}

export function rejectOf(
  origin: Origin,
  error: Reject['error'],
  record: unknown,
  source: RecordSource | undefined,
): Reject {
  return { step: formatOrigin(origin), error, record, file: undefined, line: undefined, ...source };
}
