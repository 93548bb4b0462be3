// One version of a table, as its log defines it.
import { mapConcurrently } from '../concurrently.js';
import { join } from '../fs/paths.js';
import type { ReadContext } from '../read/input-file.js';
import type { FindFileSystem } from '../read/listing.js';
import {
  actionsIn,
  type Action,
  type Add,
  type FileAction,
  type Metadata,
  type Protocol,
} from './actions.js';
import { damagedTable } from './faults.js';
import { locate } from './locations.js';
import { LOG, logFilesOf, readHint } from './log-files.js';
import { checkReadable } from './protocol.js';

/** The commits that are held at a time. */
const COMMITS_AT_ONCE = 64;

export interface TableVersion {
  readonly version: number;
  readonly protocol: Protocol;
  readonly metadata: Metadata;
  /** By path. */
  readonly files: ReadonlyMap<string, Add>;
}

/** With its path, this identifies a file: a deletion removes it, and adds it again with another vector. */
function vectorIdOf({ deletionVector: vector }: FileAction): string {
  return vector?.storageType ? `${vector.storageType}${vector.pathOrInlineDv}@${vector.offset ?? ''}` : '';
}

class Replay {
  protocol: Protocol | undefined;
  metadata: Metadata | undefined;
  readonly files = new Map<string, Add>();
  readonly #root: string;

  constructor(root: string) {
    this.#root = root;
  }

  /** The actions of one commit have no order. */
  commit(actions: readonly Action[]): void {
    for (const { remove } of actions) {
      if (!remove) continue;
      const path = this.#pathOf(remove);
      const present = this.files.get(path);
      if (present !== undefined && vectorIdOf(present) === vectorIdOf(remove)) this.files.delete(path);
    }
    this.add(actions);
  }

  add(actions: readonly Action[]): void {
    for (const { add, metaData, protocol } of actions) {
      if (add) this.files.set(this.#pathOf(add), add);
      if (metaData) this.metadata = metaData;
      if (protocol) this.protocol = protocol;
    }
  }

  #pathOf({ path }: FileAction): string {
    if (typeof path === 'string' && path !== '') return locate(this.#root, path);
    throw damagedTable(this.#root, 'its log has a file with no path');
  }
}

export async function replay(
  root: string,
  wanted: number | undefined,
  find: FindFileSystem,
  context: ReadContext,
): Promise<TableVersion> {
  const store = await find(root);
  const { version, checkpoint, commits, summary } = await logFilesOf(store, root, wanted);
  const state = new Replay(root);
  for (const part of checkpoint) {
    const actions = await actionsIn(store, part, context);
    state.add(actions);
    for (const { sidecar } of actions) {
      if (!sidecar) continue;
      const path = locate(join(root, LOG, '_sidecars'), sidecar.path);
      state.add(await actionsIn(await find(path), { path, size: Number(sidecar.sizeInBytes) }, context));
    }
  }
  for (let at = 0; at < commits.length; at += COMMITS_AT_ONCE) {
    const some = commits.slice(at, at + COMMITS_AT_ONCE);
    for (const actions of await mapConcurrently(some, (commit) => actionsIn(store, commit, context)))
      state.commit(actions);
  }

  const { protocol, metadata, files } = state;
  if (protocol === undefined) throw damagedTable(root, 'its log has no protocol action');
  checkReadable(root, protocol, metadata);
  if (metadata === undefined) throw damagedTable(root, 'its log has no metaData action');
  const { numFiles } = (await readHint<{ numFiles?: number }>(store, summary)) ?? {};
  if (typeof numFiles === 'number' && numFiles !== files.size)
    throw damagedTable(
      root,
      `its log gives version ${version} ${files.size} files, but ${summary!.path} counts ${numFiles}`,
    );
  return { version, protocol, metadata, files };
}
