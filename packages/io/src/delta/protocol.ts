// A table says what a reader must understand. One that asks for more is refused.
import { describe } from '@tsrdd/api/internal';
import { mapOf, type Metadata, type Protocol } from './actions.js';
import { unsupported } from './faults.js';

const NEWEST_VERSION = 3;

const FEATURES = new Set([
  'columnMapping',
  'deletionVectors',
  'timestampNtz',
  'typeWidening',
  'v2Checkpoint',
  'vacuumProtocolCheck',
  // Tables list these with no column of the type. One that has such a column is refused by its name.
  'variantShredding',
  'variantType',
]);

/** How a column is found in a data file: by its own name, its physical name, or its id. */
export type Mapping = 'none' | 'name' | 'id';

export function checkReadable(root: string, protocol: Protocol, metadata: Metadata | undefined): void {
  const { minReaderVersion: version, readerFeatures } = protocol;
  if (!(version >= 1 && version <= NEWEST_VERSION))
    throw unsupported(root, `version ${describe(version)} of the reader protocol`);
  const unknown = [readerFeatures ?? []]
    .flat()
    .filter((name) => !FEATURES.has(String(name).replace(/-preview$/, '')));
  if (unknown.length > 0)
    throw unsupported(root, `the feature${unknown.length > 1 ? 's' : ''} ${unknown.join(', ')}`);
  const provider = metadata?.format?.provider ?? 'parquet';
  if (provider !== 'parquet') throw unsupported(root, `the file format ${describe(provider)}`);
}

/** The table's property counts only if its protocol has the feature. */
export function mappingOf(root: string, protocol: Protocol, { configuration }: Metadata): Mapping {
  if (protocol.minReaderVersion !== 2 && !protocol.readerFeatures?.includes('columnMapping')) return 'none';
  const mode = mapOf(configuration).get('delta.columnMapping.mode')?.toLowerCase() ?? 'none';
  if (mode === 'none' || mode === 'name' || mode === 'id') return mode;
  throw unsupported(root, `the column mapping mode ${describe(mode)}`);
}
