import { TsrddError, type FileStatus, type FileSystem, type FileWriter, type HdfsSettings } from '@tsrdd/api';
import * as http from 'node:http';
import * as https from 'node:https';
import { text } from 'node:stream/consumers';
import { join, schemeOf, splitRoot } from './paths.js';

/** Milliseconds of silence, while an answer is awaited, after which a server counts as gone. */
const PATIENCE = 120_000;
const MAX_REDIRECTS = 5;

type Parameters = Readonly<Record<string, string | number | boolean>>;

interface RemoteStatus {
  readonly pathSuffix: string;
  readonly length: number;
  readonly type: string;
}

interface Exchange {
  readonly request: http.ClientRequest;
  readonly response: Promise<http.IncomingMessage>;
}

function begin(method: string, url: URL, headers?: http.OutgoingHttpHeaders): Exchange {
  const request = (url.protocol === 'https:' ? https : http).request(url, { method, headers });
  request.on('timeout', () => request.destroy(new Error(`${url.host} did not answer in time`)));
  const response = new Promise<http.IncomingMessage>((resolve, reject) =>
    request.on('response', resolve).on('error', reject),
  );
  return { request: request.setTimeout(PATIENCE), response };
}

function redirectOf(response: http.IncomingMessage, from: URL): URL | undefined {
  const { location } = response.headers;
  if (location === undefined || ![301, 302, 307, 308].includes(response.statusCode ?? 0)) return undefined;
  response.resume();
  return new URL(location, from);
}

/** Hadoop reports an error as JSON that names the Java exception. */
async function refusalOf(response: http.IncomingMessage): Promise<Error> {
  const body = await text(response);
  try {
    const { exception, message } = (JSON.parse(body) as { RemoteException: Record<string, string> })
      .RemoteException;
    return Object.assign(new Error(`${exception}: ${message.split('\n', 1)[0]}`), { name: exception });
  } catch {
    return new Error(`the server answered HTTP ${response.statusCode}, not as WebHDFS does`);
  }
}

function failure(verb: string, path: string, cause: unknown): TsrddError {
  if (cause instanceof TsrddError) return cause;
  const { name, message, code } = cause as NodeJS.ErrnoException;
  const isFull = /QuotaExceeded|DiskOutOfSpace/.test(name);
  const isMissing = verb === 'read' && name === 'FileNotFoundException';
  const errorCode = isFull ? 'DISK_FULL' : isMissing ? 'FILE_NOT_FOUND' : 'IO_ERROR';
  return new TsrddError(errorCode, `Cannot ${verb} ${path}: ${message || code}`, { cause });
}

async function attempt<T>(verb: string, path: string, call: () => Promise<T>): Promise<T> {
  try {
    return await call();
  } catch (error) {
    throw failure(verb, path, error);
  }
}

function statusOf(path: string, { length, type }: RemoteStatus): FileStatus {
  return { path, size: length, isDirectory: type === 'DIRECTORY' };
}

function upload(path: string, url: URL): FileWriter {
  const { request, response } = begin('PUT', url, { 'content-type': 'application/octet-stream' });
  // The task may compute for any time between two writes.
  request.setTimeout(0);
  const outcome = response.then(async (answer) => {
    if (answer.statusCode !== 201) throw await refusalOf(answer);
    answer.resume();
  });
  let interrupt: ((error: unknown) => void) | undefined;
  let failed: { error: unknown } | undefined;
  outcome.catch((error: unknown) => {
    failed = { error };
    interrupt?.(error);
  });
  return {
    write: (bytes) =>
      attempt('write', path, async () => {
        if (failed !== undefined) throw failed.error;
        await new Promise((resolve, reject) => {
          interrupt = reject;
          request.setTimeout(PATIENCE).write(bytes, resolve);
        });
        request.setTimeout(0);
      }),
    close() {
      request.setTimeout(PATIENCE).end();
      return attempt('write', path, () => outcome);
    },
    abort: () => void request.destroy(),
  };
}

/** HDFS through its REST interface. The namenode redirects reads and writes to a datanode. */
export function webHdfsFileSystem({ httpAddress, user }: HdfsSettings): FileSystem {
  function originOf(path: string): string {
    const [root] = splitRoot(path);
    const scheme = schemeOf(path);
    const hasHost = !root.endsWith('://');
    if (scheme !== 'hdfs' && hasHost) return root.replace(/^\w+/, scheme === 'webhdfs' ? 'http' : 'https');
    if (httpAddress !== undefined)
      return httpAddress.replace(/^(?!https?:\/\/)/, 'http://').replace(/\/$/, '');
    throw new TsrddError(
      'INVALID_CONFIG',
      `${path} is reached through WebHDFS: set hdfs.httpAddress to the namenode's HTTP address, such as http://namenode:9870.`,
    );
  }

  function urlOf(path: string, op: string, parameters: Parameters): URL {
    const query = Object.entries({ op, ...(user !== undefined && { 'user.name': user }), ...parameters })
      .map(([name, value]) => `${name}=${encodeURIComponent(value)}`)
      .join('&');
    const names = splitRoot(path)[1];
    // A URL would resolve these, and could leave /webhdfs/v1.
    if (names.some((name) => name === '.' || name === '..'))
      throw new TsrddError('INVALID_ARGUMENT', `An HDFS path cannot hold . or .., but got ${path}.`);
    return new URL(`${originOf(path)}/webhdfs/v1/${names.map(encodeURIComponent).join('/')}?${query}`);
  }

  async function send(method: string, first: URL): Promise<[http.IncomingMessage, http.ClientRequest]> {
    for (let url: URL | undefined = first, hops = 0; hops <= MAX_REDIRECTS; hops++) {
      const { request, response } = begin(method, url);
      request.end();
      const answer = await response;
      url = redirectOf(answer, url);
      if (url !== undefined) continue;
      if (answer.statusCode === 200) return [answer, request];
      throw await refusalOf(answer);
    }
    throw new Error('it redirects too often');
  }

  async function call<T>(method: string, path: string, op: string, parameters: Parameters = {}): Promise<T> {
    const [response] = await send(method, urlOf(path, op, parameters));
    return JSON.parse(await text(response)) as T;
  }

  async function change(path: string, op: string, parameters?: Parameters): Promise<void> {
    const { boolean: isDone } = await call<{ boolean: boolean }>('PUT', path, op, parameters);
    if (!isDone) throw new Error(`the namenode declined to ${op}`);
  }

  return {
    stat: (path) =>
      attempt('inspect', path, async () => {
        try {
          return statusOf(
            path,
            (await call<{ FileStatus: RemoteStatus }>('GET', path, 'GETFILESTATUS')).FileStatus,
          );
        } catch (error) {
          if ((error as Error).name !== 'FileNotFoundException') throw error;
          return undefined;
        }
      }),
    list: (path) =>
      attempt('list', path, async () => {
        const { FileStatuses } = await call<{ FileStatuses: { FileStatus: RemoteStatus[] } }>(
          'GET',
          path,
          'LISTSTATUS',
        );
        return FileStatuses.FileStatus.map((entry) => statusOf(join(path, entry.pathSuffix), entry));
      }),
    async *read(path, start, end) {
      try {
        const [response, request] = await send(
          'GET',
          urlOf(path, 'OPEN', { offset: start, length: end - start }),
        );
        for await (const chunk of response as AsyncIterable<Buffer>) {
          request.setTimeout(0);
          yield chunk;
          request.setTimeout(PATIENCE);
        }
      } catch (error) {
        throw failure('read', path, error);
      }
    },
    create: (path) =>
      attempt('write', path, async () => {
        const url = urlOf(path, 'CREATE', { overwrite: false });
        const { request, response } = begin('PUT', url);
        request.end();
        const datanode = redirectOf(await response, url);
        if (datanode === undefined) throw await refusalOf(await response);
        return upload(path, datanode);
      }),
    mkdir: (path) => attempt('create', path, () => change(path, 'MKDIRS')),
    rename: (from, to) =>
      attempt('move a file to', to, () =>
        change(from, 'RENAME', { destination: `/${splitRoot(to)[1].join('/')}` }),
      ),
    delete: (path) =>
      attempt('delete', path, async () => {
        await call('DELETE', path, 'DELETE', { recursive: true });
      }),
  };
}
