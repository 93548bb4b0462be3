// The names of the files that join a folder. Readers go by the order of names, which must be that of the commits.
import { nameOf } from '../fs/paths.js';
import { compressionOf } from '../read/compression.js';

const PART = 'part-';
/** What a commit puts in place of `part-`: anything that it needs to sort last, and its number in the folder. */
const PREFIX = /^(.*)part-v(\d{6})-/s;

function withoutCodec(name: string): string {
  return compressionOf(name) === undefined ? name : name.slice(0, name.lastIndexOf('.'));
}

/** That of a text file, such as `.csv`, also of `a.csv.gz`. Empty if it has none. */
export function extensionOf(path: string): string {
  return /\.(?:[cpt]sv|te?xt|log|dat|jsonl?|ndjson)$/i.exec(withoutCodec(nameOf(path)))?.[0] ?? '';
}

/**
 * A prefix that sorts after `last`, the folder's greatest name. After `part-00007` comes `part-v000001-`, and then
 * `part-v000002-`. After `sales.csv` comes `z-part-v000001-`.
 */
export function prefixAfter(last: string | undefined): string {
  if (last === undefined) return PART;
  const [, lead = '', number = '0'] = PREFIX.exec(last) ?? [];
  const next = `${lead}${PART}v${String(Number(number) + 1).padStart(6, '0')}-`;
  return next > last ? next : `${/^[z-\uffff]*/.exec(last)![0]}z-${PART}v000001-`;
}

/** A part's name with `prefix`. It gets the table's `extension` if it has none, so that a glob such as `*.csv` finds it. */
export function renamed(name: string, prefix: string, extension: string): string {
  const stem = withoutCodec(name);
  return prefix + stem.slice(PART.length) + (stem.includes('.') ? '' : extension) + name.slice(stem.length);
}
