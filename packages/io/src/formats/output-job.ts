import { TsrddError, type Limits, type Settings } from '@tsrdd/api';
import { codecOfPath, CODECS, describe, type FileSink, type FileSource } from '@tsrdd/api/internal';
import { superseded } from '../commit/claim.js';
import { DirectoryTarget } from '../commit/directory-target.js';
import { FileTarget } from '../commit/file-target.js';
import { MANIFEST } from '../commit/names.js';
import type { StagedFile } from '../commit/protocol.js';
import { TIDIER, type Target, type TargetOptions } from '../commit/target.js';
import { isOutage } from '../fs/failures.js';
import { parseFolder, type KeyType } from '../fs/hive.js';
import { join, nameOf, normalize, parentOf } from '../fs/paths.js';
import { fileSystemFor, servicesOf, type Store } from '../fs/storage.js';
import { readManifest, type Manifest } from '../read/manifest.js';
import type { OutputPlace } from '../write/attempt.js';
import type { WrittenPart } from '../write/record-writer.js';
import { writeFormatOf } from './registry.js';
import type { SavedFile } from './saved-files.js';

export interface JobContext {
  readonly checkCancelled?: () => void;
  readonly warn?: (message: string) => void;
}

/** For a caller that must be able to tell later whether a commit took effect. */
export interface CommitHooks {
  /** Of an append: it goes into the table's manifest. */
  readonly receipt: string | undefined;
  before(files: readonly SavedFile[]): Promise<void>;
  after(files: readonly SavedFile[]): Promise<void>;
}

/** How many of its latest receipts a table keeps. */
const MOST_RECEIPTS = 1000;

function saved(files: readonly StagedFile[]): SavedFile[] {
  return files.flatMap(({ name, size }) => (name === MANIFEST ? [] : { name, size }));
}

function checkNames(files: readonly StagedFile[]): void {
  const names = new Set<string>();
  for (const { name } of files) {
    if (names.has(name))
      throw new TsrddError(
        'INVALID_ARGUMENT',
        `Two partitions wrote ${describe(name)}. Put the task's name in each file's name.`,
      );
    names.add(name);
  }
}

function checkClasses(parts: readonly WrittenPart[]): void {
  const ids = new Map<string, string>();
  for (const { id, name } of parts.flatMap(({ classes }) => classes)) {
    if ((ids.get(name) ?? id) !== id)
      throw new TsrddError(
        'UNSUPPORTED_VALUE',
        `Two classes are named ${describe(name)}, and object files know a class by its name.`,
      );
    ids.set(name, id);
  }
}

/** Values of several types are only text. */
function keyTypesOf(parts: readonly WrittenPart[]): Map<string, KeyType> {
  const types = new Map<string, KeyType>();
  for (const [key, type] of parts.flatMap(({ keyTypes = [] }) => keyTypes))
    types.set(key, (types.get(key) ?? type) === type ? type : 'string');
  return types;
}

/** With `kept`, the files join those that it lists. A save that adds none says nothing of how files are written. */
function manifestOf(
  sink: FileSink,
  staged: readonly StagedFile[],
  keyTypes: ReadonlyMap<string, KeyType>,
  kept: Partial<Manifest> = {},
): Manifest {
  const { files: old, keys: oldKeys, ...before } = kept;
  const provenance = { format: sink.format, ...writeFormatOf(sink).provenance?.(sink) };
  const keys = { ...Object.fromEntries([...keyTypes].filter(([, type]) => type !== 'string')), ...oldKeys };
  return {
    ...(staged.length > 0 || before.format === undefined
      ? { ...before, ...provenance }
      : { format: before.format, ...before }),
    keys: Object.keys(keys).length > 0 ? keys : undefined,
    files: { ...old, ...Object.fromEntries(staged.map(({ name, size }) => [name, size])) },
  };
}

function adviceFor({ format, single, partitionBy }: FileSink): string {
  if (single || !['text', 'csv', 'json', 'parquet'].includes(format))
    return 'Pass { overwrite: true } to replace it.';
  const replacing = partitionBy
    ? "{ mode: 'replacePartitions' } to replace only the folders that get records, "
    : '';
  return `Pass { mode: 'append' } to add to it, ${replacing}or { overwrite: true } to replace all of it.`;
}

/** The driver's side of a save. End it with `commit`, or with `abort` if anything fails. */
export class OutputJob {
  readonly place: OutputPlace;
  readonly #target: Target;
  readonly #options: TargetOptions;
  readonly #limits: Limits;
  #request: FileSink | undefined;
  #files: StagedFile[] = [];

  private constructor(target: Target, options: TargetOptions, place: OutputPlace, limits: Limits) {
    this.place = place;
    this.#target = target;
    this.#options = options;
    this.#limits = limits;
  }

  /** What is already at the sink's path stays as it is until the commit. Its file systems must be live. */
  static async begin(sink: FileSink, settings: Settings, context: JobContext = {}): Promise<OutputJob> {
    const path = normalize(sink.path);
    const services = servicesOf(settings);
    const options: TargetOptions = {
      path,
      overwrite: sink.overwrite,
      grows: sink.mode !== undefined,
      advice: adviceFor(sink),
      lease: settings.leaseTimeout,
      checkCancelled: context.checkCancelled ?? (() => {}),
      connect: (caller) => fileSystemFor(path, services, sink.fileSystems, caller),
      warn: context.warn ?? (() => {}),
    };
    const store = await options.connect({});
    // A store on the web refuses this, and says why.
    if (store.isWeb) await store.mkdir(sink.path);
    if (options.grows && parentOf(path) === path)
      throw new TsrddError(
        'INVALID_ARGUMENT',
        `${path} is a root, and a table needs a directory of its own.`,
      );
    if (sink.single && sink.codec !== undefined && codecOfPath(path) === undefined)
      options.warn(
        `${path} is compressed, but readers will not know that unless its name ends in ${CODECS[sink.codec].extension}.`,
      );
    const target = await (sink.single ? FileTarget : DirectoryTarget).begin(options);
    const { directory, staging } = target;
    const file = sink.single ? nameOf(path) : undefined;
    return new OutputJob(
      target,
      options,
      { directory, staging, services, file, isNamedLater: options.grows },
      settings,
    );
  }

  /** The sink to write with: `request`, with the columns of the table that it joins, if it joins one. */
  async conform(request: FileSink): Promise<FileSink> {
    const target = this.#target;
    this.#request = request;
    if (!this.#options.grows || !(target instanceof DirectoryTarget)) return request;
    const { conformed } = await import('./joining.js');
    return target.inspect((store) => conformed(store, target.directory, this.#limits, request));
  }

  /** Those of the appends that the table has had. Undefined if tsrdd has saved nothing there. */
  async receipts(): Promise<readonly string[] | undefined> {
    const target = this.#target as DirectoryTarget;
    const manifest = await target.inspect((store) => readManifest(store, target.directory));
    return manifest && (manifest.receipts ?? []);
  }

  /** Makes `parts`, one for each partition, the output. */
  async commit(sink: FileSink, parts: readonly WrittenPart[], hooks?: CommitHooks): Promise<void> {
    const target = this.#target;
    const files = (this.#files = parts.flatMap((part) => part.files));
    checkNames(files);
    if (writeFormatOf(sink).namesClasses) checkClasses(parts);
    if (this.#options.grows && target instanceof DirectoryTarget)
      return this.#amend(target, sink, parts, hooks);
    const { connect, checkCancelled } = this.#options;
    if (!sink.single)
      files.unshift(
        await this.#stage(await connect({ checkCancelled }), manifestOf(sink, files, keyTypesOf(parts))),
      );
    await hooks?.before(saved(files));
    await target.commit(files);
    await hooks?.after(saved(files));
    await this.#warnOfNeighbours(sink);
  }

  /** Leaves things as they were before the job, as far as it can. Resolves to the error to report for `cause`. */
  async abort(cause?: unknown): Promise<unknown> {
    // A job whose folder another has removed fails in many ways, which all have that one cause.
    const isSuspect =
      cause instanceof TsrddError && ['IO_ERROR', 'FILE_NOT_FOUND'].includes(cause.code) && !isOutage(cause);
    const isEvicted = isSuspect && (await this.#target.isEvicted?.().catch(() => false));
    await this.#target.abort(this.#files);
    return isEvicted ? superseded(this.#options.path, cause) : cause;
  }

  /** The source that reads a committed checkpoint back, partition for partition. */
  sourceOf(sink: FileSink, parts: readonly WrittenPart[]): FileSource {
    return {
      format: 'checkpoint',
      paths: parts.map(({ files }) => join(this.place.directory, files[0].name)),
      sizes: parts.map(({ files }) => files[0].size),
      classIds: parts.map(({ classes }) => classes.map(({ id }) => id)),
      fileSystems: sink.fileSystems,
    };
  }

  async #amend(
    target: DirectoryTarget,
    sink: FileSink,
    parts: readonly WrittenPart[],
    hooks: CommitHooks | undefined,
  ): Promise<void> {
    const { amendmentOf } = await import('./joining.js');
    const keyTypes = keyTypesOf(parts);
    const written = { request: this.#request ?? sink, sink, parts, keyTypes };
    let added: SavedFile[] = [];
    await target.commitChange(async (store) => {
      const { files, removing, kept } = await amendmentOf(store, target.directory, this.#limits, written);
      const receipts =
        hooks?.receipt === undefined
          ? kept.receipts
          : [...(kept.receipts ?? []), hooks.receipt].slice(-MOST_RECEIPTS);
      const manifest = manifestOf(sink, files, keyTypes, { ...kept, receipts });
      await hooks?.before((added = saved(files)));
      return { files: [await this.#stage(store, manifest), ...files], removing };
    });
    await hooks?.after(added);
  }

  async #stage(store: Store, manifest: Manifest): Promise<StagedFile> {
    const { directory, staging, isNamedLater } = this.place;
    const path = join(staging, MANIFEST);
    const bytes = Buffer.from(`${JSON.stringify(manifest)}\n`);
    const upload = isNamedLater ? undefined : await store.objects?.upload(join(directory, MANIFEST));
    const writer = upload ?? (await store.create(path));
    await writer.write(bytes);
    await writer.close();
    await store.flush?.([path]);
    return { name: MANIFEST, path, size: bytes.length, receipt: upload?.receipt };
  }

  async #warnOfNeighbours(sink: FileSink): Promise<void> {
    const { directory } = this.place;
    if (parseFolder(nameOf(directory)) === undefined) return;
    try {
      const { clashWithNeighbours } = await import('./neighbours.js');
      const warning = await clashWithNeighbours(
        await this.#options.connect(TIDIER),
        directory,
        sink,
        this.#limits,
      );
      if (warning !== undefined) this.#options.warn(warning);
    } catch {
      // The save is done, and what lies beside it may be anything.
    }
  }
}
