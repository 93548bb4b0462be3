import { apiReference } from './reference.js';
import { apiSnapshot } from './snapshot.js';

/** The committed files that follow from the build, by path from the repository's root. */
export const GENERATED: Readonly<Record<string, () => string | Promise<string>>> = {
  'api-snapshot.txt': apiSnapshot,
  'docs/api.md': apiReference,
};
