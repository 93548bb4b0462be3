import { TsrddError } from '@tsrdd/api';
import { isOutage } from '../fs/failures.js';
import { schemeOf } from '../fs/paths.js';
import type { Status, Store } from '../fs/store.js';
import { pinned } from './changes.js';
import { WholeView } from './whole-view.js';

/** The waits between them add up to about six seconds. */
const MOST_TRIES = 25;

export type FindStore = (path: string) => Promise<Store>;

export interface StableListing<F> {
  readonly files: F[];
  /** The stores as the listing saw them, for reading what lies beside the files. */
  readonly viewOf: FindStore;
}

/**
 * Runs `list` on whole views of the stores, and again if a commit changed one of them meanwhile. Each file gets
 * the stamp by which a later change to it will show.
 */
export async function listPinned<F extends Status>(
  findStore: FindStore,
  warn: ((message: string) => void) | undefined,
  list: (viewOf: FindStore) => Promise<readonly F[]>,
): Promise<StableListing<F>> {
  for (let tries = 1; tries <= MOST_TRIES; tries++) {
    const views = new Map<string | undefined, WholeView>();
    const viewOf: FindStore = async (path) => {
      const store = await findStore(path);
      if (store.isWeb) return store;
      const scheme = schemeOf(path);
      if (!views.has(scheme)) views.set(scheme, new WholeView(store));
      return views.get(scheme)!;
    };
    const fromEach = <R>(ask: (view: WholeView) => Promise<R>): Promise<R[]> =>
      Promise.all([...views.values()].map(ask));
    const isStill = async (): Promise<boolean> => (await fromEach((view) => view.isStill())).every(Boolean);
    let listed: { files: readonly F[]; warnings: string[][] } | undefined;
    try {
      listed = { files: await list(viewOf), warnings: await fromEach((view) => view.warnings()) };
    } catch (error) {
      if (isOutage(error) || (await isStill().catch(() => true))) throw error;
    }
    if (listed !== undefined && (await isStill())) {
      for (const warning of listed.warnings.flat()) warn?.(warning);
      return { files: await pinned(listed.files, findStore), viewOf };
    }
    await new Promise((resolve) => setTimeout(resolve, 20 * tries));
  }
  throw new TsrddError(
    'IO_ERROR',
    'The input keeps changing while it is listed: another job is committing to it. Try again.',
  );
}
