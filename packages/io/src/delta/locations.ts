// The log names files by URIs, which are relative to a folder of the table or, in a shallow clone, absolute.
import { TsrddError } from '@tsrdd/api';
import { join, normalize, schemeOf, splitRoot } from '../fs/paths.js';

export function isOnWeb(path: string): boolean {
  return /^https?:\/\//i.test(path);
}

/** Some old writers left a plain `%` as it was. */
function decoded(uri: string): string {
  try {
    return decodeURIComponent(uri);
  } catch {
    return uri;
  }
}

function pathOf(folder: string, uri: string): string {
  const absolute = /^([a-z][a-z0-9+.-]+):\/(\/?)/i.exec(uri);
  if (absolute?.[1].toLowerCase() === 'file') return normalize(uri);
  // Hadoop writes `hdfs:/a` for `hdfs:///a`.
  const full = absolute && !absolute[2] ? uri.replace(':/', ':///') : uri;
  const path = isOnWeb(absolute ? uri : folder) ? full : decoded(full);
  if (absolute) return path;
  return path.startsWith('/') ? join(splitRoot(folder)[0], path.slice(1)) : join(folder, path);
}

/** The path of the file that `uri` names, seen from `folder`. */
export function locate(folder: string, uri: string): string {
  const path = pathOf(folder, uri);
  const isLocal = schemeOf(path) === undefined;
  const leadsAway = isLocal
    ? schemeOf(folder) !== undefined
    : isOnWeb(path) && splitRoot(path)[0] !== splitRoot(folder)[0];
  if (!leadsAway) return path;
  throw new TsrddError(
    'MALFORMED_INPUT',
    `The Delta log of ${folder} names ${path}. Only a local table may have local files, and only a table on a web server files there.`,
  );
}
