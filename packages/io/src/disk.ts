import { readSync, writeSync } from 'node:fs';
import { dirname } from 'node:path';
import { TsrddError } from '@tsrdd/api';

export { makeDirectory } from './fs/make-directory.js';

export function writeFully(descriptor: number, bytes: Uint8Array, position: number): void {
  for (let done = 0; done < bytes.length;) {
    done += writeSync(descriptor, bytes, done, bytes.length - done, position + done);
  }
}

export function readFully(descriptor: number, position: number, length: number): Buffer {
  const bytes = Buffer.allocUnsafe(length);
  for (let done = 0; done < length;) {
    const read = readSync(descriptor, bytes, done, length - done, position + done);
    if (read === 0) throw new Error('the file is shorter than it was');
    done += read;
  }
  return bytes;
}

/** The error for a failure to use the temporary file at `path`. */
export function diskError(cause: unknown, path: string): TsrddError {
  if (cause instanceof TsrddError) return cause;
  const { code, message } = cause as NodeJS.ErrnoException;
  if (code === 'ENOSPC' || code === 'EDQUOT' || code === 'EFBIG') {
    return new TsrddError(
      'DISK_FULL',
      `There is no room for temporary files in ${dirname(path)}. Free some space, or point the tempDir option ` +
        'at a larger disk.',
      { cause },
    );
  }
  return new TsrddError(
    'IO_ERROR',
    `A temporary file could not be used (see the tempDir option): ${message}`,
    { cause },
  );
}
