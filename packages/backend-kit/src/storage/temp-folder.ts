import { lstatSync, mkdtempSync, readdirSync, readlinkSync, rmSync } from 'node:fs';
import { hostname } from 'node:os';
import { join, resolve } from 'node:path';
import { crc32 } from 'node:zlib';
import { diskError, makeDirectory } from '@tsrdd/io/disk';
import { onProcessEnd } from './exit-hooks.js';
import { removeAfterEnd } from './janitor.js';

const NAME = /^tsrdd-([0-9a-f]+)-(\d+)-\w{6}$/;

/**
 * A private folder under `parent`, made on first use. It is removed by `remove`, when the process exits or
 * gets a fatal signal, or else by the next `TempFolder` there.
 */
export class TempFolder {
  readonly #parent: string;
  #path: string | undefined;
  #stopWatching: (() => void) | undefined;

  constructor(parent: string) {
    this.#parent = resolve(parent);
    removeAbandoned(this.#parent);
  }

  /** Whether it has been made, and not yet removed. */
  get exists(): boolean {
    return this.#path !== undefined;
  }

  get path(): string {
    if (this.#path !== undefined) return this.#path;
    const prefix = join(this.#parent, `tsrdd-${processSpace()}-${process.pid}-`);
    try {
      makeDirectory(this.#parent);
      this.#path = mkdtempSync(prefix);
    } catch (error) {
      throw diskError(error, prefix);
    }
    const remove = (): void => this.#delete();
    if (blockable.has(this)) {
      const dismiss = removeAfterEnd(this.#path);
      process.on('exit', remove);
      this.#stopWatching = () => (process.off('exit', remove), dismiss());
    } else this.#stopWatching = onProcessEnd(remove);
    return this.#path;
  }

  remove(): void {
    this.#stopWatching?.();
    this.#delete();
    this.#path = this.#stopWatching = undefined;
  }

  #delete(): void {
    // A worker may still be adding a file.
    if (this.#path !== undefined)
      rmSync(this.#path, { recursive: true, force: true, maxRetries: 5, retryDelay: 10 });
  }
}

const blockable = new WeakSet<TempFolder>();

/**
 * A `TempFolder` for a thread that runs code which may never return. A signal's listener would then never be called,
 * and would only keep the signal from ending the process. So there is none, and another process cleans up.
 */
export function blockableTempFolder(parent: string): TempFolder {
  const folder = new TempFolder(parent);
  blockable.add(folder);
  return folder;
}

/** Tells apart machines and containers that share a folder, since their process ids mean nothing to each other. */
function processSpace(): string {
  let namespace = '';
  try {
    namespace = readlinkSync('/proc/self/ns/pid');
  } catch {
    // Only Linux has these.
  }
  return crc32(hostname() + namespace).toString(16);
}

function removeAbandoned(parent: string): void {
  const space = processSpace();
  let names: string[] = [];
  try {
    names = readdirSync(parent);
  } catch {
    // Whatever is wrong with the folder is reported when it is needed.
  }
  for (const name of names) {
    const [, owner, pid] = NAME.exec(name) ?? [];
    if (owner !== space || isRunning(Number(pid))) continue;
    try {
      const path = join(parent, name);
      const stats = lstatSync(path);
      if (stats.isDirectory() && stats.uid === (process.getuid?.() ?? stats.uid))
        rmSync(path, { recursive: true });
    } catch {
      // Another process is removing it.
    }
  }
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code !== 'ESRCH';
  }
}
