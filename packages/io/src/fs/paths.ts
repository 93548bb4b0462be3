import { TsrddError } from '@tsrdd/api';
import type * as NodeFs from 'node:fs';
import { createRequire } from 'node:module';
import { resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';

/** Undefined for a local path. One letter is a Windows drive, not a scheme. */
export function schemeOf(path: string): string | undefined {
  return /^([a-z][a-z0-9+.-]+):\/\//i.exec(path)?.[1].toLowerCase();
}

/** What `path.join` leaves of an address: `s3:/bucket`, and on Windows `s3:\bucket` or `.\s3:\bucket`. */
const JOINED_ADDRESS = /^(?:\.\\)?([a-z][a-z0-9+.-]+):[\\/]/i;
/** What `path.resolve` makes of one. Mirrors of web sites have such folders, so one that exists is a folder. */
const RESOLVED_ADDRESS = /^.*?\/(s3a?|s?webhdfs|hdfs|https?|gs|abfss?):(?=\/)/i;

function localPath(path: string): string {
  const whole = resolve(path).replaceAll(sep, '/');
  const [folder, within] = RESOLVED_ADDRESS.exec(whole) ?? [];
  const isLost =
    folder !== undefined && !(createRequire(import.meta.url)('node:fs') as typeof NodeFs).existsSync(folder);
  const scheme = JOINED_ADDRESS.exec(path)?.[1] ?? (isLost ? within : undefined);
  if (scheme === undefined) return whole;
  const example = scheme === 'hdfs' ? 'hdfs:///out or hdfs://namenode/out' : `${scheme}://host/out`;
  throw new TsrddError(
    'INVALID_ARGUMENT',
    `${path} looks like an address that has lost a slash, as path.join and path.resolve make it. Write it in full, ` +
      `as in ${example}. If ${scheme}: is a local folder, it must exist, and a relative path must start with ./`,
  );
}

/** The one spelling of a path: absolute, with `/` between names and none at the end. */
export function normalize(path: string): string {
  if (/^file:\//i.test(path)) return normalize(fileURLToPath(path.replace(/[?#]/g, encodeURIComponent)));
  if (schemeOf(path) === undefined) return localPath(path);
  const [root, names] = splitRoot(path);
  return [root, ...names].join('/');
}

/** `s3://bucket/a/b` is `['s3://bucket', ['a', 'b']]`, and `/a/b` is `['/', ['a', 'b']]`. */
export function splitRoot(path: string): [root: string, names: string[]] {
  const root = /^[^/]+:\/\/[^/]*|^\/\/[^/]+\/[^/]+|^[^/]*\//.exec(path)?.[0] ?? '';
  return [root, path.slice(root.length).split('/').filter(Boolean)];
}

export function join(directory: string, ...names: string[]): string {
  const isLocalRoot = directory.endsWith('/') && !directory.endsWith('://');
  return (isLocalRoot ? directory : `${directory}/`) + names.join('/');
}

export function nameOf(path: string): string {
  return path.slice(path.lastIndexOf('/') + 1);
}

export function parentOf(path: string): string {
  const [root, names] = splitRoot(path);
  return names.length > 1 ? join(root, ...names.slice(0, -1)) : root;
}

/** Hadoop's rule for names that hold no data. */
export function isHidden(name: string): boolean {
  return name.startsWith('_') || name.startsWith('.');
}

/** Whether nearly every file system takes this text as one name: it is valid Unicode, of at most 255 bytes. */
export function canBeName(text: string): boolean {
  return Buffer.byteLength(text) <= 255 && !/\p{Cs}/u.test(text);
}
