// Data that came through the driver cannot be fetched again, so the driver keeps it for as long as an RDD needs it.
import { randomUUID } from 'node:crypto';
import { closeSync, openSync, unlinkSync } from 'node:fs';
import { join } from 'node:path';
import type { Settings } from '@tsrdd/api';
import type { ClassTable } from '@tsrdd/api/internal';
import { diskError, makeDirectory, readFully, writeFully } from '@tsrdd/io/disk';
import type { Monitor } from '../scheduler/monitor.js';

/** As much of a context's engine as holding data takes. */
export interface Holder {
  readonly settings: Settings;
  readonly monitor: Monitor;
  readonly shipper: { readonly classes: ClassTable };
}

/** The share of `memory` that a context's logs may take together. The rest of their bytes go to disk. */
const MEMORY_SHARE = 1 / 4;

/** What one log has taken. */
interface Holding {
  inMemory: number;
  file?: { readonly descriptor: number; readonly path: string };
}

/** The memory and the files of one context's logs. */
class LogSpace {
  room: number;
  isStopped = false;
  readonly #open = new Set<Holding>();
  readonly #dropped = new FinalizationRegistry<Holding>((holding) => this.release(holding));

  constructor({ settings, monitor }: Holder) {
    this.room = settings.memory * MEMORY_SHARE;
    monitor.on('stop', () => {
      this.isStopped = true;
      for (const holding of this.#open) this.release(holding);
    });
  }

  open(owner: object): Holding {
    const holding: Holding = { inMemory: 0 };
    this.#open.add(holding);
    this.#dropped.register(owner, holding);
    return holding;
  }

  release(holding: Holding): void {
    if (!this.#open.delete(holding)) return;
    this.room += holding.inMemory;
    if (holding.file !== undefined) closeSync(holding.file.descriptor);
    holding.file = undefined;
  }
}

const holdingsOf = new WeakMap<Holder, LogSpace>();

/** The index of the last of some ascending `starts` that is at most `position`. */
export function indexAt(starts: readonly number[], position: number): number {
  let [low, high] = [0, starts.length - 1];
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if (starts[middle] <= position) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** Chunks of bytes that are written once and read any number of times. */
export class ByteLog {
  /** The offset of each chunk, as if all were in one file. */
  readonly starts: number[] = [];
  size = 0;
  readonly #holdings: LogSpace;
  readonly #holding: Holding;
  readonly #tempDir: string;
  /** The first chunks. Once one is on disk, so are all after it. */
  readonly #inMemory: Uint8Array[] = [];
  readonly #borrowed: [log: ByteLog, index: number][] = [];

  constructor(engine: Holder) {
    this.#holdings = holdingsOf.get(engine) ?? new LogSpace(engine);
    holdingsOf.set(engine, this.#holdings);
    this.#holding = this.#holdings.open(this);
    this.#tempDir = engine.settings.tempDir;
  }

  /** The context has stopped, and has freed what this held. */
  get isClosed(): boolean {
    return this.#holdings.isStopped;
  }

  /** Copies `chunk`. */
  append(chunk: Uint8Array): void {
    const holding = this.#holding;
    if (holding.file === undefined && chunk.length <= this.#holdings.room) {
      this.#inMemory.push(new Uint8Array(chunk));
      this.#holdings.room -= chunk.length;
      holding.inMemory += chunk.length;
    } else {
      this.#onDisk((descriptor) => writeFully(descriptor, chunk, this.size - holding.inMemory));
    }
    this.starts.push(this.size);
    this.size += chunk.length;
  }

  /** Takes a chunk of `log` without copying it. A log that borrows must not `append`. */
  borrow(log: ByteLog, index: number): void {
    this.#borrowed.push([log, index]);
    this.starts.push(this.size);
    this.size += log.#lengthOf(index);
  }

  chunk(index: number): Uint8Array {
    if (index < this.#borrowed.length) return this.#borrowed[index][0].chunk(this.#borrowed[index][1]);
    if (index < this.#inMemory.length) return this.#inMemory[index];
    const [start, length] = [this.starts[index], this.#lengthOf(index)];
    return this.#onDisk((descriptor) => readFully(descriptor, start - this.#holding.inMemory, length));
  }

  discard(): void {
    this.#holdings.release(this.#holding);
  }

  #lengthOf(index: number): number {
    return (this.starts[index + 1] ?? this.size) - this.starts[index];
  }

  /** The file has no name once it is open, so nothing is left of it however the process ends. */
  #onDisk<T>(use: (descriptor: number) => T): T {
    const path = this.#holding.file?.path ?? join(this.#tempDir, `tsrdd-held-${randomUUID()}`);
    try {
      if (this.#holding.file === undefined) {
        if (this.isClosed) throw new Error('the context was stopped');
        makeDirectory(this.#tempDir);
        this.#holding.file = { descriptor: openSync(path, 'wx+', 0o600), path };
        unlinkSync(path);
      }
      return use(this.#holding.file.descriptor);
    } catch (error) {
      throw diskError(error, path);
    }
  }
}
