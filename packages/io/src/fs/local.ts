import { TsrddError, type FileStatus, type FileSystem } from '@tsrdd/api';
import type * as NodeFs from 'node:fs';
import { createRequire } from 'node:module';
import { join } from './paths.js';

// Importing node:fs as a module would load its streams and promises too, which slows a worker's start.
const fs = createRequire(import.meta.url)('node:fs') as typeof NodeFs;

/** Small enough that a chunk's text stays in the young generation and the processor's cache. */
export const CHUNK_SIZE = 64 * 1024;

function failure(verb: string, path: string, cause: unknown): TsrddError {
  const { code, message } = cause as NodeJS.ErrnoException;
  if (code === 'ENOSPC' || code === 'EDQUOT')
    return new TsrddError('DISK_FULL', `Cannot ${verb} ${path}: the disk is full.`, { cause });
  if (code === 'ENOENT' && verb === 'read')
    return new TsrddError('FILE_NOT_FOUND', `Cannot read ${path}: there is no such file.`, { cause });
  return new TsrddError('IO_ERROR', `Cannot ${verb} ${path}: ${message}`, { cause });
}

function attempt<T>(verb: string, path: string, call: () => T): T {
  try {
    return call();
  } catch (error) {
    throw failure(verb, path, error);
  }
}

function stat(path: string): FileStatus | undefined {
  let stats: NodeFs.Stats;
  try {
    stats = fs.statSync(path);
  } catch (error) {
    if (['ENOENT', 'ENOTDIR', 'ENAMETOOLONG'].includes((error as NodeJS.ErrnoException).code ?? '')) return;
    throw failure('inspect', path, error);
  }
  // A pipe or device has no size to split by. The planner refuses it.
  const size = stats.isFile() ? stats.size : stats.isDirectory() ? 0 : NaN;
  return { path, size, isDirectory: stats.isDirectory() };
}

/** Yields views of `scratch` if it is given, so each chunk is then valid only until the next. */
export function* readLocal(path: string, start: number, end: number, scratch?: Buffer): Generator<Buffer> {
  const fd = attempt('read', path, () => fs.openSync(path, 'r'));
  try {
    for (let at = start; at < end;) {
      const wanted = Math.min(CHUNK_SIZE, end - at);
      const chunk = scratch ?? Buffer.allocUnsafe(wanted);
      const length = attempt('read', path, () => fs.readSync(fd, chunk, 0, wanted, at));
      if (length === 0) return;
      at += length;
      yield chunk.subarray(0, length);
    }
  } finally {
    fs.closeSync(fd);
  }
}

/** Calls block, which costs a worker less than the thread pool does. */
export const localFileSystem: FileSystem = {
  stat: async (path) => stat(path),
  list: async (path) =>
    attempt('list', path, () => fs.readdirSync(path)).map((name) => {
      const entry = join(path, name);
      return stat(entry) ?? { path: entry, size: NaN, isDirectory: false };
    }),
  read: readLocal,
  // No descriptor stays open, so a task may write to any number of files, and may be killed, without a leak.
  async create(path) {
    attempt('write', path, () => fs.writeFileSync(path, '', { flag: 'wx' }));
    const append = fs.constants.O_WRONLY | fs.constants.O_APPEND;
    return {
      write(bytes) {
        attempt('write', path, () => {
          const fd = fs.openSync(path, append);
          try {
            fs.writeFileSync(fd, bytes);
          } finally {
            fs.closeSync(fd);
          }
        });
      },
      close() {},
    };
  },
  async mkdir(path) {
    attempt('create', path, () => fs.mkdirSync(path, { recursive: true }));
  },
  async rename(from, to) {
    attempt('move a file to', to, () => {
      // Two names that differ only in case are one file on some disks.
      if (fs.existsSync(to)) throw new Error('it already exists.');
      fs.renameSync(from, to);
    });
  },
  async delete(path) {
    await fs.promises.rm(path, { recursive: true, force: true, maxRetries: 5 }).catch((error: unknown) => {
      throw failure('delete', path, error);
    });
  },
};
