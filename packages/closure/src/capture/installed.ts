// Ties a capture to the packages that workers have: their own parts stand for ours, and learn what ours know.
import { getOrInsert } from '../collections.js';
import { packageNameAt } from '../runtime/paths.js';
import type { Installed, Walk } from './walk.js';
import { addEntries, newKeys, weakEntries, type WeakEntries } from './weak.js';

/** Puts references in the place of the copies that were made before it was known that workers have the originals. */
export function preferInstalled(walk: Walk, installed: Installed): void {
  for (const [value, [index]] of walk.links) {
    const isCopy = /^(?:data|function|symbol|weak|bound)$/.test(walk.nodes[index]?.kind ?? '');
    if (isCopy && !walk.named.has(value))
      walk.nodes[index] = installed.counterpartOf(value) ?? walk.nodes[index];
  }
}

/**
 * Has workers' own weak collections given the entries whose keys the walk has copied. Returns whether those lead to
 * more objects. `kept` is by collection, and lasts from one call to the next.
 */
export async function addKept(
  walk: Walk,
  kept: Map<object, WeakEntries>,
  canTravel: (values: unknown) => Promise<boolean>,
): Promise<boolean> {
  const { size } = walk.links;
  for (const { collection, reference, root } of walk.installed?.collections ?? []) {
    const known = getOrInsert(kept, collection, () =>
      weakEntries({ value: collection, index: -1, edge: 'root' }, undefined),
    );
    const keys = newKeys(known, copiedObjects(walk));
    if (keys.length === 0) continue;
    if (await canTravel(keys.map((key) => 'get' in collection && collection.get(key)))) {
      const entries = weakEntries(known.visit, walk.add(reference));
      walk.add(entries.node);
      addEntries(walk, entries, keys);
      continue;
    }
    walk.warn(
      `captures an object about which the package ${packageNameAt(root)} keeps something that cannot be copied, so the package ` +
        'will not know it in a task. Make the object with sc.perWorker().',
    );
  }
  return walk.links.size > size;
}

/** With the prototypes of copied classes. A kind is left out, since its own constructor makes its entries anew. */
function copiedObjects({ links, nodes, identities }: Walk): unknown[] {
  return [...links].flatMap(([value, [index]]) => {
    const node = nodes[index];
    if (node?.kind !== 'function') return node?.kind === 'data' && node.type !== 'kind' ? [value] : [];
    const { prototype } = value as Function;
    return identities.isClass(prototype) ? [value, prototype] : [value];
  });
}
