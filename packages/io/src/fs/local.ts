import { TsrddError } from '@tsrdd/api';
import type * as NodeFs from 'node:fs';
import { createRequire } from 'node:module';
import { mapConcurrently } from '../concurrently.js';
import { makeDirectory } from './make-directory.js';
import { join } from './paths.js';
import type { Creation, FileState, Status, Store } from './store.js';

// Importing node:fs as a module would load its streams and promises too, which slows a worker's start.
const fs = createRequire(import.meta.url)('node:fs') as typeof NodeFs;

/** Small enough that a chunk's text stays in the young generation and the processor's cache. */
export const CHUNK_SIZE = 64 * 1024;

/** Each read has a cost of its own, and is followed by a look at the file. This much still stays in the cache. */
export const LARGE_READ = 4 * CHUNK_SIZE;

/** In milliseconds. The waits double up to this, and so add up to five seconds. */
const LONGEST_LOCK_WAIT = 2560;

/** Not every system flushes a directory, and one above the output may be closed to this user. */
const CANNOT_FLUSH = ['EINVAL', 'ENOTSUP', 'ENOSYS', 'EISDIR', 'EBADF', 'EPERM', 'EACCES', 'EROFS'];

export function* inChunks(bytes: Buffer): Generator<Buffer> {
  for (let at = 0; at < bytes.length; at += CHUNK_SIZE) yield bytes.subarray(at, at + CHUNK_SIZE);
}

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

function codeOf(error: unknown): string {
  return (error as NodeJS.ErrnoException).code ?? '';
}

function stateOf({ size, ino, mtimeMs }: NodeFs.Stats): FileState {
  return { size, stamp: { identity: String(ino), version: String(mtimeMs), modified: mtimeMs } };
}

function stat(path: string): Status | undefined {
  let stats: NodeFs.Stats | undefined;
  try {
    stats = fs.statSync(path, { throwIfNoEntry: false });
  } catch (error) {
    if (['ENOENT', 'ENOTDIR', 'ENAMETOOLONG'].includes(codeOf(error))) return;
    throw failure('inspect', path, error);
  }
  if (stats === undefined) return;
  if (stats.isFile()) return { path, isDirectory: false, ...stateOf(stats) };
  // A pipe or device has no size to split by. The planner refuses it.
  return { path, size: stats.isDirectory() ? 0 : NaN, isDirectory: stats.isDirectory() };
}

/** Looks at an open file, whose state is `now`. `slice` reads a short range of that same file. */
export type Inspection<T = void> = (now: FileState, slice: (start: number, end: number) => Buffer) => T;

function sliceOf(fd: number, start: number, end: number): Buffer {
  const bytes = Buffer.allocUnsafe(end - start);
  return bytes.subarray(0, fs.readSync(fd, bytes, 0, bytes.length, start));
}

function inspect<T>(path: string, fd: number, inspection: Inspection<T>): T {
  const now = stateOf(attempt('read', path, () => fs.fstatSync(fd)));
  return inspection(now, (start, end) => attempt('read', path, () => sliceOf(fd, start, end)));
}

export function peekLocal<T>(path: string, inspection: Inspection<T>): T {
  const fd = attempt('read', path, () => fs.openSync(path, 'r'));
  try {
    return inspect(path, fd, inspection);
  } finally {
    fs.closeSync(fd);
  }
}

/**
 * Yields views of `scratch` if it is given, so each chunk is then valid only until the next. `check` comes
 * between reading a chunk and yielding it, so that no byte of a later write gets through.
 */
export function* readLocal(
  path: string,
  start: number,
  end: number,
  scratch?: Buffer,
  check?: Inspection,
): Generator<Buffer> {
  const fd = attempt('read', path, () => fs.openSync(path, 'r'));
  try {
    for (let at = start; at < end;) {
      const wanted = Math.min(scratch?.length ?? CHUNK_SIZE, end - at);
      const chunk = scratch ?? Buffer.allocUnsafe(wanted);
      const length = attempt('read', path, () => fs.readSync(fd, chunk, 0, wanted, at));
      if (check !== undefined) inspect(path, fd, check);
      if (length === 0) return;
      at += length;
      yield chunk.subarray(0, length);
    }
  } finally {
    fs.closeSync(fd);
  }
}

/** A link, unlike a rename, fails if its name is taken. */
function moveUnlessTaken(from: string, to: string, withoutLinks: () => void): Creation {
  try {
    try {
      fs.linkSync(from, to);
    } catch (error) {
      // Disks that have no links say so in many ways.
      if (['EEXIST', 'ENOENT'].includes(codeOf(error))) throw error;
      withoutLinks();
    }
  } catch (error) {
    if (codeOf(error) === 'EEXIST') return 'exists';
    throw error;
  }
  fs.rmSync(from, { force: true });
  return 'created';
}

function place(from: string, to: string, overwrite: boolean): Creation {
  const old = fs.statSync(to, { throwIfNoEntry: false });
  if (!overwrite) return old ? 'exists' : moveUnlessTaken(from, to, () => fs.renameSync(from, to));
  // A private file stays private.
  if (old !== undefined && old.mode !== fs.statSync(from).mode) fs.chmodSync(from, old.mode & 0o777);
  fs.renameSync(from, to);
  return 'created';
}

/** On Windows and its shares, a file cannot move while a virus scanner or an indexer has it open. */
async function whenUnlocked<T>(to: string, move: () => T): Promise<T> {
  const locked = process.platform === 'win32' ? ['EPERM', 'EBUSY', 'EACCES'] : ['EPERM', 'EBUSY'];
  for (let wait = 10; ; wait *= 2) {
    try {
      return move();
    } catch (error) {
      if (wait > LONGEST_LOCK_WAIT || !locked.includes(codeOf(error)))
        throw failure('move a file to', to, error);
    }
    await new Promise((resolve) => setTimeout(resolve, wait));
  }
}

async function flush(path: string): Promise<void> {
  try {
    // Windows flushes only what is open for writing.
    const handle = await fs.promises.open(path, process.platform === 'win32' ? 'r+' : 'r');
    await handle.sync().finally(() => handle.close());
  } catch (error) {
    if (!CANNOT_FLUSH.includes(codeOf(error))) throw failure('flush', path, error);
  }
}

/** Calls block, which costs a worker less than the thread pool does. */
export const localFileSystem: Store = {
  renamesAtOnce: true,
  stat: async (path) => stat(path),
  list: async (path) =>
    attempt('list', path, () => fs.readdirSync(path)).map((name) => {
      const entry = join(path, name);
      return stat(entry) ?? { path: entry, size: NaN, isDirectory: false };
    }),
  read: (path, start, end) => readLocal(path, start, end),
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
    attempt('create', path, () => makeDirectory(path));
  },
  async rename(from, to) {
    await whenUnlocked(to, () => {
      // Two names that differ only in case are one file on some disks.
      if (fs.existsSync(to)) throw new Error('it already exists.');
      fs.renameSync(from, to);
    });
  },
  place: (from, to, { overwrite }) => whenUnlocked(to, () => place(from, to, overwrite)),
  // Side by side, so that the disk's journal can take them together.
  async flush(paths) {
    await mapConcurrently(paths, flush);
  },
  createExclusive: async (path, bytes, scratch) =>
    attempt('write', path, () => {
      fs.writeFileSync(scratch, bytes);
      return moveUnlessTaken(scratch, path, () => fs.writeFileSync(path, bytes, { flag: 'wx' }));
    }),
  async deleteIfEmpty(path) {
    try {
      fs.rmdirSync(path);
    } catch (error) {
      if (!['ENOTEMPTY', 'EEXIST', 'ENOENT'].includes(codeOf(error))) throw failure('delete', path, error);
    }
  },
  async delete(path) {
    await fs.promises.rm(path, { recursive: true, force: true, maxRetries: 5 }).catch((error: unknown) => {
      throw failure('delete', path, error);
    });
  },
};
