import { TsrddError, type FileSystem } from '@tsrdd/api';
import type { Shipped } from '@tsrdd/api/internal';
import { live } from '../live.js';

function failure(verb: string, path: string, cause: unknown): TsrddError {
  if (cause instanceof TsrddError) return cause;
  const code = (cause as NodeJS.ErrnoException | undefined)?.code === 'ENOSPC' ? 'DISK_FULL' : 'IO_ERROR';
  const message = cause instanceof Error ? cause.message : String(cause);
  return new TsrddError(code, `Cannot ${verb} ${path}: ${message}`, { cause });
}

async function attempt<T>(verb: string, path: string, call: () => T | Promise<T>): Promise<T> {
  try {
    return await call();
  } catch (error) {
    throw failure(verb, path, error);
  }
}

/** A user's file system, whose failures are I/O errors like any other's, and so are retried. */
export function customFileSystem(ticket: Shipped): FileSystem {
  const fs = live<FileSystem>(ticket);
  return {
    stat: (path) => attempt('inspect', path, () => fs.stat(path)),
    list: (path) => attempt('list', path, () => fs.list(path)),
    async *read(path, start, end) {
      try {
        // Copied, in case the store reuses its buffer.
        for await (const bytes of fs.read(path, start, end)) yield Buffer.from(bytes);
      } catch (error) {
        throw failure('read', path, error);
      }
    },
    async create(path) {
      const writer = await attempt('write', path, () => fs.create(path));
      return {
        write: (bytes) => attempt('write', path, () => writer.write(bytes)),
        close: () => attempt('write', path, () => writer.close()),
        abort: () => writer.abort?.(),
      };
    },
    mkdir: (path) => attempt('create', path, () => fs.mkdir(path)),
    rename: (from, to) => attempt('move a file to', to, () => fs.rename(from, to)),
    delete: (path) => attempt('delete', path, () => fs.delete(path)),
  };
}
