import { MANIFEST } from '../commit/names.js';
import { join } from '../fs/paths.js';
import type { Status } from '../fs/store.js';
import type { Inventory } from './manifest.js';

const MOST_NAMED = 20;

/** What a reader has seen of a store. */
export interface Seen {
  /** The directories whose every entry is in `entries`. */
  readonly listed: { has(directory: string): boolean };
  readonly entries: ReadonlyMap<string, Status>;
}

function damageTo(root: string, name: string, size: number, { listed, entries }: Seen): string | undefined {
  let path = root;
  for (const step of name.split('/')) {
    // A folder that was saved on its own since then answers for itself.
    if (path !== root && entries.has(join(path, MANIFEST))) return undefined;
    const isComplete = listed.has(path);
    path = join(path, step);
    if (isComplete && !entries.has(path)) return `${name} is missing`;
  }
  const found = entries.get(path)?.size ?? size;
  return found < size ? `${name} has ${found} of its ${size} bytes` : undefined;
}

/** A warning that names the parts which are missing or shorter than tsrdd wrote them, if any are. */
export function damageIn({ root, manifest }: Inventory, seen: Seen): string | undefined {
  const faults = Object.entries(manifest.files).flatMap(
    ([name, size]) => damageTo(root, name, size, seen) ?? [],
  );
  if (faults.length === 0) return undefined;
  const more = faults.length > MOST_NAMED ? `, and ${faults.length - MOST_NAMED} more parts are damaged` : '';
  return (
    `${root} is not as tsrdd wrote it: ${faults.slice(0, MOST_NAMED).join(', ')}${more}. ` +
    'What is left is read.'
  );
}
