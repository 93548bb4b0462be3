// `partitionBy`: one partition's records, sorted into `key=value` folders as they come, in any format.
import { mapConcurrently } from '../concurrently.js';
import type { StagedFile } from '../commit/protocol.js';
import type { KeyTypeOf, PartWriter, WrittenPart } from './record-writer.js';

// Past any of these a file is ended early, and its folder gets another if more records come.
const MOST_FILES = 10_000;
const MOST_HELD = 64 * 1024 * 1024;
/** Each has a connection, or an upload's buffer. */
const MOST_SENDING = 16;

/** The writer of one file. */
export interface FilePartWriter extends PartWriter {
  /** About how many bytes it has in memory. */
  readonly held: number;
  /** Whether it has begun to send them to the store. */
  readonly isSending: boolean;
}

export interface Sorter {
  /** The folder that a record belongs in, and what is left of it to write there. */
  sort(record: unknown): readonly [folder: string, rest: unknown];
  /** Of the values so far. A key whose values are of several types comes once for each. */
  keyTypes(): KeyTypeOf[];
}

export class FolderWriter implements PartWriter {
  readonly #sorter: Sorter;
  readonly #openFile: (folder: string, index: number) => Promise<FilePartWriter>;
  readonly #open = new Map<string, FilePartWriter>();
  /** The folders whose files are sending, from the one that did so longest ago. */
  readonly #sending = new Set<string>();
  readonly #filesMade = new Map<string, number>();
  readonly #staged: StagedFile[] = [];
  #held = 0;
  /** What `flush` must do. */
  #due: (() => Promise<void>) | undefined;

  /** `openFile` is told how many files the folder has had. */
  constructor(sorter: Sorter, openFile: (folder: string, index: number) => Promise<FilePartWriter>) {
    this.#sorter = sorter;
    this.#openFile = openFile;
  }

  add(record: unknown): boolean {
    const [folder, rest] = this.#sorter.sort(record);
    const file = this.#open.get(folder);
    if (file === undefined) this.#due = () => this.#start(folder, rest);
    else if (this.#addTo(file, rest)) this.#due = () => this.#send(folder, file);
    return this.#due !== undefined || this.#held > MOST_HELD;
  }

  async flush(): Promise<void> {
    const due = this.#due;
    this.#due = undefined;
    await due?.();
    if (this.#held <= MOST_HELD) return;
    let excess = this.#held - MOST_HELD / 2;
    const largest = [...this.#open].sort(([, a], [, b]) => b.held - a.held);
    await this.#end(largest.filter(([, { held }]) => (excess -= held) + held > 0).map(([folder]) => folder));
  }

  async close(): Promise<WrittenPart> {
    await this.#end([...this.#open.keys()]);
    return { files: this.#staged, classes: [], keyTypes: this.#sorter.keyTypes() };
  }

  async abort(): Promise<void> {
    await mapConcurrently([...this.#open.values()], (file) => file.abort());
  }

  #addTo(file: FilePartWriter, rest: unknown): boolean {
    const before = file.held;
    const isFull = file.add(rest);
    this.#held += file.held - before;
    return isFull;
  }

  async #start(folder: string, rest: unknown): Promise<void> {
    if (this.#open.size >= MOST_FILES) await this.#end([...this.#open.keys()].slice(0, MOST_FILES / 10));
    const index = this.#filesMade.get(folder) ?? 0;
    this.#filesMade.set(folder, index + 1);
    const file = await this.#openFile(folder, index);
    this.#open.set(folder, file);
    this.#held += file.held;
    if (this.#addTo(file, rest)) await this.#send(folder, file);
  }

  async #send(folder: string, file: FilePartWriter): Promise<void> {
    const before = file.held;
    await file.flush();
    this.#held += file.held - before;
    this.#sending.delete(folder);
    if (file.isSending) this.#sending.add(folder);
    if (this.#sending.size > MOST_SENDING) await this.#end([...this.#sending].slice(0, 1));
  }

  async #end(folders: readonly string[]): Promise<void> {
    const parts = await mapConcurrently(folders, async (folder) => {
      const file = this.#open.get(folder)!;
      this.#held -= file.held;
      const part = await file.close();
      this.#open.delete(folder);
      this.#sending.delete(folder);
      return part;
    });
    for (const { files } of parts) this.#staged.push(...files);
  }
}
