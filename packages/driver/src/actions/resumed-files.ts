// Whether the files that an earlier run saved are still as it left them.
import { randomUUID } from 'node:crypto';
import { resolve } from 'node:path';
import type { FileSink, FileSource } from '@tsrdd/api/internal';
import { inspectSaved, type CommitHooks, type OutputJob, type SavedFile } from '@tsrdd/io/writing';
import { runsOf } from '../plan/common-vertices.js';
import { digestOf } from '../resume/digest.js';
import type { ActionRun } from './action-run.js';
import { ResumedSave } from './resumed-save.js';

interface Commit {
  readonly files: readonly SavedFile[];
  readonly receipt?: string;
  /** Of an append: its commit was seen to succeed. */
  readonly isDone?: boolean;
  /** A digest of how the files lay once they were committed. */
  readonly state?: string;
  /** Of a checkpoint. */
  readonly source?: FileSource;
}

export class ResumedFiles {
  readonly #save: ResumedSave<Commit>;
  /** With live file systems. */
  readonly #sink: FileSink;
  readonly #run: ActionRun;

  private constructor(save: ResumedSave<Commit>, sink: FileSink, run: ActionRun) {
    this.#save = save;
    this.#sink = run.engine.captures.withOriginals(sink);
    this.#run = run;
  }

  static async of(sink: FileSink, run: ActionRun): Promise<ResumedFiles> {
    const target = sink.path.includes('://') ? sink.path : resolve(sink.path);
    return new ResumedFiles(
      await ResumedSave.of<Commit>(run, target, sink, sink.mode === 'append'),
      sink,
      run,
    );
  }

  /** Whether an earlier run's files are there, with the sizes and times that it saw. */
  async isIntact(): Promise<boolean> {
    const { earlier } = this.#save;
    return earlier?.state !== undefined && earlier.state === (await this.#stateOf(earlier.files));
  }

  /** For an output that exists: whether it is that of a run which was killed before it could note its commit. */
  async isOwn(): Promise<boolean> {
    const { earlier } = this.#save;
    if (earlier === undefined || earlier.state !== undefined || this.#sink.mode !== undefined) return false;
    const found = await inspectSaved(
      { ...this.#sink, overwrite: true },
      earlier.files,
      this.#run.engine.settings,
    );
    const sizes = (files: readonly SavedFile[]): string =>
      digestOf(files.map(({ name, size }) => `${name} ${size}`).sort());
    return sizes(found) === sizes(earlier.files);
  }

  /** Whether an unfinished run's append of these records is in the table that `output` has begun to join. */
  async isAppended(output: OutputJob): Promise<boolean> {
    if (this.#sink.mode !== 'append') return false;
    const { earlier } = this.#save;
    const receipts = await output.receipts();
    if (earlier === undefined) {
      if (receipts?.includes((await this.#save.strangeReceipt())!)) this.#save.warnOfStrangeAppend();
      return false;
    }
    if (receipts === undefined || !(earlier.isDone || receipts.includes(earlier.receipt!))) return false;
    if (this.#save.isRewritten) return true;
    const isListed = receipts.includes(earlier.receipt!);
    const left = isListed
      ? (await inspectSaved(this.#sink, earlier.files, this.#run.engine.settings)).length
      : 0;
    if (isListed && left === earlier.files.length) return true;
    if (left > 0)
      this.#save.warn(
        `is not repeated, though only ${left} of the ${earlier.files.length} files that it added are still in the table.`,
      );
    else if (!this.#save.hasReplaced)
      this.#save.warn(
        'appends again: a run that did not finish has added these records, but its files are gone. If they were rewritten, check the table for doubles.',
      );
    return left > 0;
  }

  /** Resolves to what reads a checkpoint back. */
  async skip(): Promise<FileSource | undefined> {
    const { vertex } = this.#run;
    const whole = this.#sink.single
      ? [runsOf(vertex, 1, (i) => i * vertex.partitions, this.#run.site())]
      : [];
    await this.#save.skip(...whole, vertex);
    return this.#save.earlier!.source;
  }

  hooksFor(given: FileSource | undefined): CommitHooks {
    const receipt = this.#sink.mode === 'append' ? randomUUID() : undefined;
    const source = given && { ...given, fileSystems: undefined };
    return {
      receipt,
      before: (files) => this.#save.note({ files, receipt, source }),
      after: async (files) => {
        if (receipt !== undefined) return this.#save.note({ files, receipt, isDone: true });
        if (this.#sink.overwrite || this.#sink.mode !== undefined) await this.#save.noteReplacement();
        await this.#save.note({ files, source, state: await this.#stateOf(files) });
      },
    };
  }

  /** Undefined if that cannot be seen. */
  async #stateOf(files: readonly SavedFile[]): Promise<string | undefined> {
    const found = await inspectSaved(this.#sink, files, this.#run.engine.settings).catch(() => undefined);
    return found?.every(({ version }) => version !== undefined) ? digestOf(found) : undefined;
  }
}
