import { TsrddError, type HdfsSettings } from '@tsrdd/api';
import type { IncomingMessage } from 'node:http';
import { text } from 'node:stream/consumers';
import { schemeOf, splitRoot } from './paths.js';
import {
  isAbsent,
  isDisconnection,
  isTransientStatus,
  type Diagnosis,
  type StoreOperation,
} from './retry.js';

export type Query = Readonly<Record<string, string | number | boolean>>;

/** Hadoop 3's, then Hadoop 2's. */
const DEFAULT_PORTS = { http: [9870, 50070], https: [9871, 50470] };

/** A Java exception, or an answer that is not Hadoop's. */
class RemoteError extends Error {
  status = 0;
}

/** Hadoop reports an error as JSON that names the Java exception. */
export async function refusalOf(response: IncomingMessage): Promise<Error> {
  const { statusCode: status = 0 } = response;
  const body = await text(response);
  try {
    const { exception, message } = (JSON.parse(body) as { RemoteException: Record<string, string | null> })
      .RemoteException;
    const refusal = new RemoteError(`${exception}: ${message?.split('\n', 1)[0] ?? ''}`);
    return Object.assign(refusal, { name: exception, status });
  } catch {
    const reason =
      status === 401 ? ': a secured cluster needs hdfs.delegationToken' : ', not as WebHDFS does';
    return Object.assign(new RemoteError(`the server answered HTTP ${status}${reason}`), { status });
  }
}

/** A datanode, or a namenode that checks a token, wraps the exception in another and keeps only its words. */
function isStandby({ name, message }: Error): boolean {
  return (
    /^(Standby|ObserverRetryOnActive)Exception$/.test(name) ||
    /StandbyException|in state standby/.test(message)
  );
}

export function diagnose(error: Error, { verb }: StoreOperation): Diagnosis {
  const { name, message, code } = error as NodeJS.ErrnoException;
  const isFull = /QuotaExceeded|DiskOutOfSpace/.test(name);
  const isMissing = verb === 'read' && name === 'FileNotFoundException';
  const isBusy =
    /^(Retriable|SafeMode|RecoveryInProgress|AlreadyBeingCreated|Connect(Timeout)?|SocketTimeout|EOF)Exception$/.test(
      name,
    ) || /is in safe mode|still not started|in startup mode/.test(message);
  return {
    message: message || String(code),
    code: isFull ? 'DISK_FULL' : isMissing ? 'FILE_NOT_FOUND' : 'IO_ERROR',
    isTransient:
      error instanceof RemoteError && (isStandby(error) || isBusy || isTransientStatus(error.status)),
  };
}

/** With no port, an address means the scheme's own and, if nothing listens there, Hadoop's. */
function withPorts(origin: string): string[] {
  if (!URL.canParse(origin))
    throw new TsrddError('INVALID_CONFIG', `${origin} is not the address of a namenode.`);
  const [, scheme, host, rest] = /^(https?):\/\/([^/]*)(.*)$/i.exec(origin) ?? [];
  if (/:\d+$/.test(host)) return [origin];
  const ports = DEFAULT_PORTS[scheme.toLowerCase() as keyof typeof DEFAULT_PORTS];
  return [origin, ...ports.map((port) => `${scheme}://${host}:${port}${rest}`)];
}

/** The addresses at which the active namenode of `path` may be, in the order to try them. */
export function originsOf(path: string, { httpAddress }: HdfsSettings): string[] {
  const [root] = splitRoot(path);
  const scheme = schemeOf(path);
  const listed = (httpAddress ?? '')
    .split(/[\s,]+/)
    .filter(Boolean)
    .map((address) => address.replace(/^(?!https?:\/\/)/i, 'http://').replace(/\/$/, ''));
  if (scheme !== 'hdfs' && !root.endsWith('://')) {
    const named = root.replace(/^\w+/, scheme === 'webhdfs' ? 'http' : 'https');
    // A path that names one of the listed namenodes may fail over to the others.
    return (listed.includes(named) ? listed : [named]).flatMap(withPorts);
  }
  if (listed.length > 0) return listed.flatMap(withPorts);
  throw new TsrddError(
    'INVALID_CONFIG',
    `${path} is reached through WebHDFS: set hdfs.httpAddress to the namenode's HTTP address, such as http://namenode:9870.`,
  );
}

function targetOf(path: string, query: Query, { user, delegationToken }: HdfsSettings): string {
  // A token says who the user is, and Hadoop refuses a name that differs from it.
  const identity =
    delegationToken === undefined
      ? user !== undefined && { 'user.name': user }
      : { delegation: delegationToken };
  const pairs = Object.entries({ ...query, ...identity }).map(
    ([name, value]) => `${name}=${encodeURIComponent(value)}`,
  );
  const names = splitRoot(path)[1];
  // A URL would resolve these, and could leave /webhdfs/v1.
  if (names.some((name) => name === '.' || name === '..'))
    throw new TsrddError('INVALID_ARGUMENT', `An HDFS path cannot hold . or .., but got ${path}.`);
  return `/webhdfs/v1/${names.map(encodeURIComponent).join('/')}?${pairs.join('&')}`;
}

/** For each list of addresses, which to try first. */
const preferred = new Map<string, number>();

/** Makes a request of each namenode in turn, until one is active. */
export async function askActive<T>(
  path: string,
  query: Query,
  settings: HdfsSettings,
  signal: AbortSignal,
  ask: (url: URL) => Promise<T>,
): Promise<T> {
  const origins = originsOf(path, settings);
  const target = targetOf(path, query, settings);
  const key = origins.join();
  const first = preferred.get(key) ?? 0;
  let failure: unknown;
  for (let i = 0; i < origins.length; i++) {
    const index = (first + i) % origins.length;
    try {
      return await ask(new URL(origins[index] + target));
    } catch (error) {
      const isPassedOver = isAbsent(error) || isStandby(error as Error);
      const isSilent =
        signal.aborted || isDisconnection(error) || isTransientStatus((error as RemoteError).status);
      if (isPassedOver || isSilent) preferred.set(key, (index + 1) % origins.length);
      // A request that may have taken effect is repeated only by the caller, which then knows that it is a repeat.
      if (!isPassedOver) throw error;
      if (failure === undefined || !isAbsent(error)) failure = error;
    }
  }
  throw failure;
}
