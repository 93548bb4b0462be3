import { TsrddError } from '@tsrdd/api';

/** A store did not recover in time. Unlike a refusal, this says nothing about the path. */
export class Unavailable extends TsrddError {
  constructor(message: string, cause: unknown) {
    super('IO_ERROR', message, { cause });
  }
}

/** A store has dropped an upload as it was being completed. Only writing the file again can mend that. */
export class UploadLost extends TsrddError {
  constructor(path: string, cause: unknown) {
    super('IO_ERROR', `Cannot complete ${path}: another request for that key conflicted with its upload.`, {
      cause,
    });
  }
}

/** An input is no longer as it was listed. */
export class Changed extends TsrddError {}

/** `detail` completes "it". */
export function changed(path: string, detail = 'has been replaced or rewritten'): Changed {
  return new Changed(
    'IO_ERROR',
    `${path} has changed since it was listed: it ${detail}. Call the reader again to read it as it is now.`,
  );
}

export function isNotFound(error: unknown): boolean {
  return error instanceof TsrddError && error.code === 'FILE_NOT_FOUND';
}

/** The store could not be asked, as opposed to having answered no. */
export function isOutage(error: unknown): boolean {
  if (error instanceof Unavailable) return true;
  return error instanceof TsrddError && ['CANCELLED', 'CONTEXT_STOPPED'].includes(error.code);
}
