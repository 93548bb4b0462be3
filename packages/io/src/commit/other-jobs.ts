// What a job makes of the others that have a folder in its `_temporary`.
import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { mapConcurrently } from '../concurrently.js';
import { isOutage } from '../fs/failures.js';
import { join, nameOf, parentOf } from '../fs/paths.js';
import type { Store } from '../fs/store.js';
import { BEAT, CLAIM, JOB, STARTED, TEMPORARY } from './names.js';
import { hasEnded, isRunning, type Owner } from './owner.js';
import { stepThrough, type Site } from './protocol.js';
import { listIfAny, readJson } from './record.js';
import { retire } from './steps.js';

/** In milliseconds. A job on another machine counts as dead once it is this old. */
const LONGEST_JOB = 7 * 24 * 3_600_000;
/** In milliseconds. A job that takes longer to name its owner finds its folder gone, and begins again. */
const LONGEST_START = 1000;

/** Whether a job beside the one in `folder` is known to be running. */
export async function hasRunningRival(store: Store, folder: string): Promise<boolean> {
  const others = (await store.list(parentOf(folder))).filter(
    ({ path }) => path !== folder && nameOf(path).startsWith(JOB),
  );
  const owners = await mapConcurrently(others, ({ path }) => readJson<Owner>(store, join(path, STARTED)));
  return owners.some((owner) => owner !== undefined && isRunning(owner));
}

/** Whatever other jobs have staged was meant for contents that are gone. Those that still run will say so. */
export async function evictOtherJobs(site: Site, folder: string): Promise<void> {
  const { store, directory, claim } = site;
  const others = (await store.list(join(directory, TEMPORARY))).filter(
    ({ path }) => path !== folder && !nameOf(path).startsWith(CLAIM) && !claim.isOwnBeat(path),
  );
  await claim.hold();
  // These are invisible, so a store that refuses has still got the right result.
  await store.objects?.discardAll(directory).catch(() => {});
  await stepThrough(site, others, async ({ path }) => {
    if (nameOf(path).startsWith(BEAT)) return store.delete(path);
    if (!store.renamesAtOnce) return retire(store, path);
    // Its job may have just removed it.
    await store.rename(path, join(folder, randomUUID())).catch(async (error: unknown) => {
      if (isOutage(error) || (await store.stat(path)) !== undefined) throw error;
    });
  });
}

/** After a partial commit. Jobs that still run will add to the table in their turn, so only the others' folders go. */
export async function removeEndedJobs(site: Site, folder: string): Promise<void> {
  const { store, directory, claim } = site;
  await stepThrough(site, await store.list(join(directory, TEMPORARY)), async ({ path }) => {
    if (nameOf(path).startsWith(BEAT) && !claim.isOwnBeat(path)) return store.delete(path);
    if (!nameOf(path).startsWith(JOB)) return;
    if (path !== folder && !(await isOver(store, path))) return;
    await store.objects?.discardAll(path).catch(() => {});
    if (path !== folder) await retire(store, path);
  });
}

async function isOver(store: Store, folder: string): Promise<boolean> {
  const started = join(folder, STARTED);
  let owner = await readJson<Owner>(store, started);
  // A folder that is being deleted has lost its owner. So it seems for a moment with a job that is just beginning.
  if (owner === undefined && (await listIfAny(store, folder)).every(({ path }) => path === started))
    await sleep(LONGEST_START);
  owner ??= await readJson<Owner>(store, started);
  if (owner === undefined || hasEnded(owner)) return true;
  return !isRunning(owner) && Date.now() - (owner.began ?? Date.now()) > LONGEST_JOB;
}
