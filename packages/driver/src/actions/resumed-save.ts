// With `resume`, a save leaves a note of its commit, by which a later run knows that it need do nothing.
import { formatOrigin } from '@tsrdd/api/internal';
import type { ResumeFolder } from '@tsrdd/io';
import { reusers } from '../plan/reuse.js';
import type { Vertex } from '../plan/vertex.js';
import { isFinished, type AppendNote } from '../resume/appends.js';
import { digestOf } from '../resume/digest.js';
import { lineageOf, type Lineage } from '../resume/lineage.js';
import type { Resumer } from '../resume/resumer.js';
import type { ActionRun } from './action-run.js';

interface Note<Commit> extends AppendNote {
  readonly commit: Commit;
  /** As `Resumer.contentBefore` gave it. */
  readonly content: string | undefined;
}

/** What a commit of an append is known by, in the table or the database. */
export interface Receipted {
  readonly receipt: string;
}

const ofActions = new WeakMap<ActionRun, Promise<ResumedSave<never>>>();

/** `Commit` is plain data, from which the saver can tell whether the commit took effect and is intact. */
export class ResumedSave<Commit extends Partial<Receipted>> {
  /** Of an earlier run's save of the same records, in the same way. */
  readonly earlier: Commit | undefined;
  readonly #run: ActionRun;
  readonly #resumer: Resumer;
  readonly #folder: ResumeFolder;
  readonly #lineage: Lineage;
  readonly #target: string;
  readonly #name: string;
  readonly #isRewritten: boolean;
  #mayDiffer = false;

  private constructor(
    run: ActionRun,
    folder: ResumeFolder,
    lineage: Lineage,
    target: string,
    name: string,
    note: Note<Commit> | undefined,
  ) {
    this.#run = run;
    this.#resumer = reusers.get(run.engine) as Resumer;
    this.#folder = folder;
    this.#lineage = lineage;
    this.#target = target;
    this.#name = name;
    this.#isRewritten = note?.isRewritten === true;
    this.earlier = note?.commit;
  }

  /** The same for every attempt of one action. `target` names where it writes, and `sink` says all of how. */
  static of<Commit extends Partial<Receipted>>(
    run: ActionRun,
    target: string,
    sink: unknown,
    isAppend: boolean,
  ): Promise<ResumedSave<Commit>> {
    const open = async (): Promise<ResumedSave<Commit>> => {
      const { engine, job, vertex } = run;
      const resumer = reusers.get(engine) as Resumer;
      const folder = await resumer.folder();
      const lineage = await lineageOf(vertex, resumer.fingerprints, job);
      const digested = await resumer.fingerprints.operatorDigests.of(sink, '', job);
      const digest = digestOf(['save', target, digested.digest, lineage.digest]);
      const name = `${digestOf([digest, resumer.claim(digest)])}.note`;
      const found =
        lineage.digest === undefined || digested.doubt
          ? undefined
          : (await folder.read<Note<Commit>>(name))?.facts;
      const note = found && isFinished(found) ? undefined : found;
      const isSame =
        !note ||
        lineage.isRepeatable ||
        (note.content !== undefined && note.content === (await resumer.contentBefore(vertex, job)));
      const save = new ResumedSave(run, folder, lineage, target, name, isSame || isAppend ? note : undefined);
      save.#mayDiffer = !isSame;
      return save;
    };
    if (!ofActions.has(run)) ofActions.set(run, open() as Promise<ResumedSave<never>>);
    return ofActions.get(run)!;
  }

  /** The note of the latest append to the target, whatever its records. */
  get #latest(): string {
    return `${digestOf(['append', this.#target])}.note`;
  }

  /** The earlier run went on to rewrite the table that it had appended to, and this one has not begun that table anew. */
  get isRewritten(): boolean {
    return this.#isRewritten && !this.hasReplaced;
  }

  /** This run has replaced files of the target. */
  get hasReplaced(): boolean {
    return this.#resumer.appends.replaced.has(this.#target);
  }

  noteReplacement(): Promise<void> {
    return this.#resumer.appends.noteReplacement(this.#target, this.#folder);
  }

  /** The receipt of the latest append to the target, if an unfinished run made it, and this one has not accounted for it. */
  async strangeReceipt(): Promise<string | undefined> {
    const note = (await this.#folder.read<AppendNote & Receipted>(this.#latest))?.facts;
    return note === undefined || isFinished(note) || this.#resumer.appends.receipts.has(note.receipt)
      ? undefined
      : note.receipt;
  }

  warnOfStrangeAppend(): void {
    this.warn(
      'appends again, though a run that did not finish has appended there: its program or input differs, or is never reused. Check the table for doubles.',
    );
  }

  /** Call it before the commit, and again if more is known afterwards. */
  async note(commit: Commit): Promise<void> {
    const { job, vertex } = this.#run;
    const content = this.#lineage.isRepeatable ? undefined : await this.#resumer.contentBefore(vertex, job);
    await this.#folder.write(this.#name, { commit, content } satisfies Note<Commit>);
    if (commit.receipt === undefined) return;
    await this.#folder.write(this.#latest, { receipt: commit.receipt });
    this.#own(commit.receipt);
  }

  /** Does all that the save would, but write. One of `ends` is where its records left their last stage. */
  async skip(...ends: Vertex[]): Promise<void> {
    const { job } = this.#run;
    const { receipt } = this.earlier!;
    let isCounted = false;
    for (const end of ends) isCounted ||= await this.#resumer.passOver(end, job);
    if (!isCounted && this.#lineage.hasEffects) await this.#run.summarise({ kind: 'count' });
    job.checkLimits?.(true);
    this.#resumer.warnOfFetches(this.#lineage.fetches);
    if (receipt === undefined)
      return this.warn('does nothing: an earlier run saved the same records there, and they are intact.');
    this.#own(receipt);
    const doubt = this.#mayDiffer
      ? ' A step before it may be random and was computed again, so other results of this run may not agree with them.'
      : '';
    this.warn(`does nothing: an earlier run, which did not finish, has appended these records.${doubt}`);
  }

  warn(news: string): void {
    this.#run.engine.monitor.warn(`${formatOrigin(this.#run.origin)} ${news}`);
  }

  #own(receipt: string): void {
    this.#resumer.appends.add(this.#target, receipt, [this.#name, this.#latest]);
  }
}
