import { TsrddError, type Limits } from '@tsrdd/api';
import { describeRecord, type ClassTable } from '@tsrdd/api/internal';
import type { AddRows } from '@tsrdd/records';
import type { StagedFile } from '../commit/protocol.js';
import type { KeyType } from '../fs/hive.js';

export interface WriteContext {
  readonly limits: Limits;
  readonly classes?: ClassTable;
  /** Names this machine, if it is not the driver's. */
  readonly remoteName?: string;
  /** Throws if the task no longer wants what it has asked of a store. */
  readonly checkCancelled?: () => void;
  /** Emits a `warning` on the driver, once for each message. */
  readonly warn?: (message: string) => void;
}

export interface StoredClass {
  readonly id: string;
  readonly name: string;
}

/** How one format turns a partition's records into the files of an `Attempt`. */
export interface RecordWriter {
  /** Encodes a record into memory. */
  add(record: unknown): void;
  /** Writes the bytes that `add` would. */
  readonly addRows?: AddRows;
  finish?(): void | Promise<void>;
  abort?(): void;
  /** For a format that holds records and not bytes. */
  readonly pacing?: { isFull(): boolean; flush(): Promise<void> };
  /** About how many bytes of records it holds that it has not yet written to the attempt. */
  readonly held?: number;
  /** The classes that an object file lists. */
  readonly classes?: readonly StoredClass[];
}

export function pairOf(record: unknown): [unknown, unknown] {
  if (Array.isArray(record) && record.length === 2) return record as [unknown, unknown];
  throw new TsrddError(
    'NOT_A_PAIR',
    `every record must be a [key, value] pair, but one is ${describeRecord(record)}.`,
  );
}

export type KeyTypeOf = readonly [key: string, type: KeyType];

/** What a finished attempt reports, as plain data. The driver commits one for each partition. */
export interface WrittenPart {
  readonly files: readonly StagedFile[];
  readonly classes: readonly StoredClass[];
  /** Of each field of `partitionBy` that had a value. */
  readonly keyTypes?: readonly KeyTypeOf[];
  /** The partition had no records. */
  readonly isEmpty?: boolean;
}

/** What a task writes its partition through. */
export interface PartWriter {
  /** Returns true when `flush` must be awaited before the next record. */
  add(record: unknown): boolean;
  readonly addRows?: AddRows;
  /** After `addRows`: whether `flush` must be awaited. */
  readonly isFull?: boolean;
  flush(): Promise<void>;
  close(): Promise<WrittenPart>;
  /** Never rejects. */
  abort(): Promise<void>;
}
