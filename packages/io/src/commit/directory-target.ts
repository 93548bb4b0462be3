// The rule: at every instant a directory reads as its whole old contents or its whole new contents, or is refused,
// and one of the two can be recovered. docs/saving.md has the steps.
import { TsrddError } from '@tsrdd/api';
import { realpath } from 'node:fs/promises';
import { homedir } from 'node:os';
import { mapConcurrently } from '../concurrently.js';
import { isOutage } from '../fs/failures.js';
import { holdsData } from '../fs/hive.js';
import { join, nameOf, normalize, schemeOf, splitRoot } from '../fs/paths.js';
import type { Caller, Store } from '../fs/store.js';
import { Claim, LEASE, superseded } from './claim.js';
import { INTENT, OURS, PLACED, STARTED, SUCCESS, TEMPORARY } from './names.js';
import { evictOtherJobs, hasRunningRival, removeEndedJobs } from './other-jobs.js';
import { disown, own, type Owner } from './owner.js';
import type { Change, Site, StagedFile } from './protocol.js';
import { listIfAny, recordIn, recordsAmong, textOf, type CommitRecord } from './record.js';
import { protocolOf, settle, settleEarlierCommits } from './settling.js';
import { ancestorsOf, deleteIfEmpty, mark, newJobFolder, retire, writeFile } from './steps.js';
import { exists, TIDIER, type Target, type TargetOptions } from './target.js';

/** A slip such as an empty variable in a path must not be able to wipe a project or a bucket. */
async function checkReplaceable(directory: string): Promise<void> {
  const isLocal = schemeOf(directory) === undefined;
  const real = async (path: string): Promise<string> =>
    `${normalize(await realpath(path).catch(() => path))}/`;
  const [target, ...precious] = isLocal
    ? await Promise.all([directory, process.cwd(), homedir()].map(real))
    : [];
  if (splitRoot(directory)[1].length > 0 && !precious.some((path) => path.startsWith(target))) return;
  const message = `overwrite will not replace ${directory}: it is a root, or holds the working or home directory.`;
  throw new TsrddError('INVALID_ARGUMENT', message);
}

/** Whether it is missing, or holds only what jobs left that never committed. */
async function isUnused(store: Store, directory: string): Promise<boolean> {
  const temporary = join(directory, TEMPORARY);
  if ((await store.stat(temporary)) === undefined) return (await store.stat(directory)) === undefined;
  return (
    (await listIfAny(store, directory)).every(({ path }) => path === temporary) &&
    (await listIfAny(store, temporary)).every(({ path }) => nameOf(path).startsWith(OURS))
  );
}

function interrupted(directory: string, contents: string, error: unknown): TsrddError {
  const { code, message } =
    error instanceof TsrddError ? error : { code: 'IO_ERROR' as const, message: String(error) };
  if (code === 'OUTPUT_EXISTS') {
    if (contents === 'old') return error as TsrddError;
    const doubt = 'Its commit was all but done, and may have taken effect: look before you run it again.';
    return new TsrddError(code, `${message} ${doubt}`, { cause: error });
  }
  return new TsrddError(
    code,
    `${message}\nThe commit to ${directory} was interrupted. Nothing is lost: tsrdd reads it as its whole ${contents} ` +
      `contents, and the next save to it sets it right. Until then, do not delete its ${TEMPORARY}.`,
    { cause: error },
  );
}

export class DirectoryTarget implements Target {
  readonly directory: string;
  readonly staging: string;
  readonly #options: TargetOptions;
  readonly #owner: Owner;
  readonly #isNew: boolean;
  /** From its first destructive step on, a commit cannot be cancelled. */
  #hasBegun = false;
  /** The new contents count, whoever finishes the commit. */
  #isDecided = false;
  /** Nothing more depends on the store, or it has already been waited for in vain. */
  #isHasty = false;

  private constructor(options: TargetOptions, isNew: boolean) {
    this.directory = options.path;
    this.staging = newJobFolder(join(this.directory, TEMPORARY));
    this.#options = options;
    this.#owner = own(nameOf(this.staging));
    this.#isNew = isNew;
  }

  /** What is already in the directory stays as it is until the commit, since it may be the job's own input. */
  static async begin(options: TargetOptions): Promise<DirectoryTarget> {
    const { path: directory, overwrite, grows, checkCancelled } = options;
    const temporary = join(directory, TEMPORARY);
    const store = await options.connect({ checkCancelled });
    const found = await store.stat(directory);
    const mustBeNew = !overwrite && !grows;
    if (found?.isDirectory === false) throw exists(directory, ' as a file, and output is a directory.');
    if (found !== undefined && overwrite) await checkReplaceable(directory);
    if (found !== undefined && mustBeNew) {
      if ((await recordsAmong(store, await listIfAny(store, temporary))).length > 0)
        await new DirectoryTarget(options, true).#recover(store);
      if (!(await isUnused(store, directory))) throw exists(directory, `. ${options.advice}`);
    }
    const target = new DirectoryTarget(options, found === undefined || mustBeNew);
    try {
      await target.#start(store);
      // A job on another machine may be alive or not. If both go on, the first to commit wins.
      const hasRival =
        mustBeNew &&
        (found === undefined
          ? (await store.list(temporary)).length > 1
          : await hasRunningRival(store, target.staging));
      if (hasRival) throw exists(directory, ': another job has begun to write it.');
    } catch (error) {
      await target.abort([]);
      throw error;
    }
    return target;
  }

  /** Looks at the directory while it is whole, and no job can commit to it. */
  inspect<T>(look: (store: Store) => Promise<T>): Promise<T> {
    return this.#claiming(({ store }) => look(store));
  }

  commit(files: readonly StagedFile[]): Promise<void> {
    return this.commitChange(async () => ({ files }));
  }

  /** `changeFor` sees the directory as the commit will find it. */
  async commitChange(changeFor: (store: Store) => Promise<Change>): Promise<void> {
    let isCommitted = false;
    try {
      await this.#claiming(async (site) => {
        const change = await changeFor(site.store);
        const folder = await this.#exchange(site, change);
        isCommitted = this.#isHasty = true;
        await (change.removing ? removeEndedJobs : evictOtherJobs)(site, folder);
        await retire(site.store, folder);
      });
      await deleteIfEmpty(await this.#options.connect(TIDIER), join(this.directory, TEMPORARY));
    } catch (error) {
      // An error would have the job run again, and an append would then add its records twice.
      if (!isCommitted && !(this.#options.grows && this.#isDecided)) throw error;
      const left = isCommitted
        ? `its ${TEMPORARY} is left for the next save to remove`
        : 'its commit is left for the next save to finish';
      this.#options.warn(`${this.directory} is saved, but ${left}: ${(error as Error).message}`);
    } finally {
      disown(this.#owner);
    }
  }

  async abort(files: readonly StagedFile[]): Promise<void> {
    const { directory, staging } = this;
    const temporary = join(directory, TEMPORARY);
    disown(this.#owner);
    try {
      const store = await this.#options.connect(TIDIER);
      const { objects } = store;
      if ((await recordIn(store, staging)) !== undefined) return;
      if (objects !== undefined && this.#options.grows) await objects.discardAll(staging).catch(() => {});
      else if (objects !== undefined) {
        const isAlone = (await store.list(temporary)).every(({ path }) => path === staging);
        const discarding = isAlone
          ? objects.discardAll(directory)
          : mapConcurrently(files, ({ name, receipt }) => objects.discard(join(directory, name), receipt));
        await discarding.catch(() => {});
      }
      await retire(store, staging);
      await deleteIfEmpty(store, temporary);
      if (this.#isNew) await deleteIfEmpty(store, directory);
    } catch {
      // What is left is in `_temporary`, which no reader takes for a result.
    }
  }

  async isEvicted(): Promise<boolean> {
    const store = await this.#options.connect(TIDIER);
    return !this.#hasBegun && (await store.stat(join(this.staging, STARTED))) === undefined;
  }

  async #start(store: Store, tries = 3): Promise<void> {
    await store.mkdir(this.staging);
    try {
      await writeFile(store, join(this.staging, STARTED), JSON.stringify(this.#owner));
    } catch (error) {
      // A job that is just committing evicts every folder that it finds. Nothing is staged yet, so start again.
      if (tries === 1 || isOutage(error) || (await store.stat(this.staging)) !== undefined) throw error;
      await this.#start(store, tries - 1);
    }
  }

  /** Settles an interrupted commit, and writes nothing of its own. */
  async #recover(store: Store): Promise<void> {
    try {
      await this.#start(store);
      await this.#claiming(async () => {});
    } finally {
      await this.abort([]);
    }
  }

  /** Does `work` as the directory's only writer, once earlier commits are settled. */
  async #claiming<T>(work: (site: Site) => Promise<T>): Promise<T> {
    const { connect, lease, checkCancelled } = this.#options;
    const caller: Caller = {
      isHasty: () => this.#isHasty,
      checkCancelled: () => this.#hasBegun || this.#isHasty || checkCancelled(),
    };
    const claim = new Claim(await connect(caller), this.staging, this.#owner, lease || LEASE);
    const store = await connect({ ...caller, beforeRetry: () => claim.hold() });
    const site = { store, directory: this.directory, claim };
    let result: T;
    try {
      await claim.take(checkCancelled);
      await settleEarlierCommits(site);
      result = await work(site);
    } catch (error) {
      this.#isHasty = true;
      await claim.release().catch(() => {});
      throw error;
    }
    await claim.release();
    return result;
  }

  /** Makes the change. Resolves to where the job's folder then is. */
  async #exchange(site: Site, change: Change): Promise<string> {
    const { store, directory, claim } = site;
    const { staging: folder } = this;
    const protocol = protocolOf(store);
    if (!this.#options.overwrite && change.removing === undefined) {
      // A directory bucket lists the folders of open uploads too, this job's among them. Only objects count.
      const entries = await (store.objects?.under(directory) ?? store.list(directory));
      const names = entries.flatMap(({ path }) => /[^/]+/.exec(path.slice(directory.length)) ?? []);
      if (names.some((name) => name === SUCCESS || holdsData(name)))
        throw exists(directory, ': something else wrote to it while this job ran.');
    }
    const prepared = await protocol.prepare(site, folder, change);
    this.#options.checkCancelled();
    this.#hasBegun = true;
    let contents = 'old';
    try {
      await writeFile(store, join(folder, INTENT), textOf(prepared.intent));
      const record = [
        join(folder, INTENT),
        join(folder, STARTED),
        folder,
        join(directory, TEMPORARY),
        directory,
      ];
      await store.flush?.([...record, ...(this.#isNew ? ancestorsOf(directory) : [])]);
      await claim.confirm();
      if ((await store.stat(join(folder, STARTED))) === undefined) throw superseded(directory);
      await prepared.replace();
      await claim.hold();
      contents = 'old or new';
      await mark(store, folder, PLACED);
      await claim.confirm();
      contents = 'new';
      this.#isDecided = true;
      await protocol.finish(site, { folder, intent: prepared.intent, phase: 'placed' });
      return folder;
    } catch (error) {
      // The store has the last word on how far this got: a step may have taken effect and failed even so.
      this.#isHasty = isOutage(error);
      let settled: CommitRecord | undefined;
      try {
        await claim.confirm();
        const record = await recordIn(store, folder);
        settled = record && (await settle(site, record));
        if (settled?.phase === 'placed') return settled.folder;
        if (settled !== undefined) await retire(store, settled.folder);
      } catch (second) {
        throw interrupted(
          directory,
          contents,
          second instanceof TsrddError && second.code === 'OUTPUT_EXISTS' ? second : error,
        );
      }
      throw error;
    }
  }
}
