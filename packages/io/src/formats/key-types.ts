// The keys of folders are read as strings unless `types` says otherwise. This warns where that is known to be a change.
import type { FileSource } from '@tsrdd/api/internal';
import { cellType } from '../csv/cell-types.js';
import type { KeyType } from '../fs/hive.js';
import { parentOf } from '../fs/paths.js';
import { inventoriesOf } from '../read/manifest.js';
import type { FindStore } from '../read/stable-listing.js';
import type { FileRange } from '../read/splits.js';
import { folderTypeOf, readAsString } from './path-fields.js';

/** By the column that the files have for it, or else by what tsrdd noted when it saved the table. */
async function knownTypeOf(
  key: string,
  { path, columns }: FileRange,
  viewOf: FindStore,
): Promise<KeyType | undefined> {
  const stored = columns?.find(({ name }) => name === key)?.stored;
  if (stored === 'number' || stored === 'boolean' || stored === 'date') return stored;
  const inventories = await inventoriesOf(await viewOf(path), parentOf(path)).catch(() => []);
  const noted = inventories.map(({ manifest }) => new Map(Object.entries(manifest.keys ?? {})).get(key));
  return noted.find((type) => type !== undefined && ['number', 'bigint', 'boolean', 'date'].includes(type));
}

export async function warningsOfKeys(
  ranges: readonly FileRange[],
  source: FileSource,
  viewOf: FindStore,
): Promise<string[]> {
  const keys = new Map<string, { first: FileRange; texts: Set<string> }>();
  for (const range of ranges)
    for (const [key, text] of range.folders ?? []) {
      if (text === null || text === 'NULL' || folderTypeOf(key, source) !== undefined) continue;
      if (!keys.has(key)) keys.set(key, { first: range, texts: new Set() });
      keys.get(key)!.texts.add(text);
    }
  const warnings: string[] = [];
  for (const [key, { first, texts }] of keys) {
    const values = [...texts];
    const known = values.every((text) => /^(?:true|false)$/i.test(text))
      ? 'boolean'
      : await knownTypeOf(key, first, viewOf);
    const candidates: KeyType[] = known === undefined ? [] : known === 'number' ? [known, 'bigint'] : [known];
    // Advice that would fail is worse than none.
    const type = candidates.find((each) => {
      const { convert } = cellType(key, each, {});
      return values.every((text) => convert(text) !== undefined);
    });
    if (type !== undefined) warnings.push(readAsString(key, type));
  }
  return warnings;
}
