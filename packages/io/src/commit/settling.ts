// Ending a commit that was interrupted, one way or the other.
import { join } from '../fs/paths.js';
import type { Store } from '../fs/store.js';
import { superseded } from './claim.js';
import { completing } from './completing.js';
import { TEMPORARY } from './names.js';
import { stepThrough, type Protocol, type Site } from './protocol.js';
import { listIfAny, recordIn, recordsAmong, type CommitRecord } from './record.js';
import { renaming } from './renaming.js';
import { retire } from './steps.js';

export function protocolOf({ objects }: Store): Protocol {
  return objects === undefined ? renaming : completing(objects);
}

/** Finishes or undoes a commit. Resolves to its record as it was acted on, whose folder is then only litter. */
export async function settle(site: Site, { folder }: CommitRecord): Promise<CommitRecord> {
  const protocol = protocolOf(site.store);
  await site.claim.hold();
  // Until the fence, its writer may have gone further.
  const record = await recordIn(site.store, await protocol.fence(site, folder));
  if (record === undefined) throw superseded(site.directory);
  await (record.phase === 'placed' ? protocol.finish(site, record) : protocol.undo(site, record));
  return record;
}

export async function settleEarlierCommits(site: Site): Promise<void> {
  const { store, directory, claim } = site;
  for (const record of await recordsAmong(store, await listIfAny(store, join(directory, TEMPORARY)))) {
    const { folder } = await settle(site, record);
    await claim.hold();
    await retire(store, folder);
  }
  await stepThrough(site, claim.ousted, (folder) => retire(store, folder));
}
