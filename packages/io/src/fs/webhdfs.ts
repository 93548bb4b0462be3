import type { FileWriter, HdfsSettings } from '@tsrdd/api';
import type { IncomingMessage } from 'node:http';
import { text } from 'node:stream/consumers';
import { begin, follow, redirectOf, send } from './http.js';
import { askActive, diagnose, refusalOf, type Query } from './namenodes.js';
import { join, splitRoot } from './paths.js';
import { Retrier, type Body, type StoreOperation } from './retry.js';
import type { Caller, Creation, Expectation, Services, Status, Store } from './store.js';

/** A file up to this size is held and sent in one request, which can be repeated. */
const SMALL_FILE = 512 * 1024;
const UPLOAD = { method: 'PUT', headers: { 'content-type': 'application/octet-stream' } };

interface RemoteStatus {
  readonly pathSuffix: string;
  readonly length: number;
  readonly type: string;
  readonly fileId?: number;
  readonly modificationTime?: number;
}

/** Each operation's answer has one of these. */
interface Answer {
  readonly boolean?: boolean;
  readonly FileStatus?: RemoteStatus;
  readonly FileStatuses?: { readonly FileStatus: readonly RemoteStatus[] };
}

function statusOf(path: string, { length, type, fileId, modificationTime }: RemoteStatus): Status {
  if (type === 'DIRECTORY') return { path, size: 0, isDirectory: true };
  const stamp = {
    identity: fileId?.toString(),
    version: modificationTime?.toString(),
    modified: modificationTime,
  };
  return { path, size: length, isDirectory: false, stamp };
}

/** For `catch`: gives undefined for the listed Java exceptions. */
function tolerating(...names: string[]): (error: unknown) => undefined {
  return (error) => {
    if (!names.includes((error as Error).name)) throw error;
    return undefined;
  };
}

async function expecting(status: number, answer: Promise<IncomingMessage>): Promise<IncomingMessage> {
  const response = await answer;
  if (response.statusCode !== status) throw await refusalOf(response);
  return response;
}

/** HDFS through its REST interface. The namenode redirects reads and writes to a datanode. */
class WebHdfs implements Store {
  readonly renamesAtOnce = true;
  readonly isAppendOnly = true;
  readonly #settings: HdfsSettings;
  readonly #retrier: Retrier;

  constructor(services: Services, caller: Caller) {
    this.#settings = services.hdfs ?? {};
    this.#retrier = new Retrier(services, caller, diagnose);
  }

  stat(path: string): Promise<Status | undefined> {
    return this.#retrier.run({ verb: 'inspect', path }, async ({ signal }) => {
      const answer = await this.#call('GET', path, { op: 'GETFILESTATUS' }, signal).catch(
        tolerating('FileNotFoundException', 'ParentNotDirectoryException'),
      );
      return answer && statusOf(path, answer.FileStatus!);
    });
  }

  list(path: string): Promise<Status[]> {
    return this.#retrier.run({ verb: 'list', path, isBulky: true }, async ({ signal }) => {
      const { FileStatuses } = await this.#call('GET', path, { op: 'LISTSTATUS' }, signal);
      return FileStatuses!.FileStatus.map((entry) => statusOf(join(path, entry.pathSuffix), entry));
    });
  }

  async *read(path: string, start: number, end: number, expected?: Expectation): AsyncGenerator<Uint8Array> {
    const open = (offset: number, signal: AbortSignal): Promise<Body> =>
      askActive(path, { op: 'OPEN', offset, length: end - offset }, this.#settings, signal, async (url) => ({
        response: await expecting(200, follow(url, { signal })),
        offset,
      }));
    // OPEN takes no condition. But an open file keeps its blocks, so it is enough to look once it is open.
    yield* this.#retrier.read(path, start, end, open, async () => expected?.check(await this.stat(path)));
  }

  async create(path: string): Promise<FileWriter> {
    let held: Uint8Array[] = [];
    let size = 0;
    let stream: FileWriter | undefined;
    return {
      write: async (bytes) => {
        held.push(bytes);
        if ((size += bytes.length) <= SMALL_FILE) return;
        stream ??= await this.#stream(path);
        for (const chunk of held) await stream.write(chunk);
        held = [];
      },
      close: () => (stream === undefined ? this.#put(path, Buffer.concat(held)) : stream.close()),
      abort: () => stream?.abort?.(),
    };
  }

  /** A rename is exclusive as a creation is, and the file never shows half-written. */
  async createExclusive(path: string, bytes: Uint8Array, scratch: string): Promise<Creation> {
    await this.#put(scratch, bytes);
    return (await this.#move(scratch, path)) ? 'created' : 'exists';
  }

  async mkdir(path: string): Promise<void> {
    await this.#retrier.run({ verb: 'create', path }, async ({ signal }) => {
      const answer = await this.#call('PUT', path, { op: 'MKDIRS' }, signal);
      if (!answer.boolean) throw new Error('the namenode declined');
    });
  }

  async rename(from: string, to: string): Promise<void> {
    if (!(await this.#move(from, to)))
      throw this.#retrier.explain({ verb: 'move a file to', path: to }, new Error('the namenode declined'));
  }

  /** Gateways such as HttpFS ignore the option to overwrite, and so answer that the file exists. */
  async place(from: string, to: string, { overwrite }: { overwrite: boolean }): Promise<Creation> {
    return (await this.#move(from, to, overwrite ? { renameoptions: 'OVERWRITE' } : {}))
      ? 'created'
      : 'exists';
  }

  async delete(path: string): Promise<void> {
    await this.#retrier.run({ verb: 'delete', path, isBulky: true }, ({ signal }) =>
      this.#call('DELETE', path, { op: 'DELETE', recursive: true }, signal),
    );
  }

  async deleteIfEmpty(path: string): Promise<void> {
    await this.#retrier.run({ verb: 'delete', path }, ({ signal }) =>
      this.#call('DELETE', path, { op: 'DELETE', recursive: false }, signal).catch(
        tolerating('PathIsNotEmptyDirectoryException'),
      ),
    );
  }

  #call(method: string, path: string, query: Query, signal: AbortSignal): Promise<Answer> {
    return askActive(path, query, this.#settings, signal, async (url) => {
      const body = await text(await expecting(200, follow(url, { method, signal })));
      // A rename with options answers with nothing.
      return body === '' ? { boolean: true } : (JSON.parse(body) as Answer);
    });
  }

  /** Resolves to whether the file moved. */
  #move(from: string, to: string, options: Query = {}): Promise<boolean> {
    const query = { op: 'RENAME', destination: `/${splitRoot(to)[1].join('/')}`, ...options };
    return this.#retrier.run({ verb: 'move a file to', path: to }, async ({ signal, isRepeat }) => {
      const answer = await this.#call('PUT', from, query, signal).catch(tolerating('FileNotFoundException'));
      if (answer?.boolean || !isRepeat) return answer?.boolean ?? false;
      // The earlier try may have moved it, and lost only its answer.
      return (await this.stat(from)) === undefined && (await this.stat(to)) !== undefined;
    });
  }

  /** Only this writer knows the path, so whatever is overwritten is its own earlier try. */
  #onDatanode<T>(path: string, signal: AbortSignal, use: (datanode: URL) => Promise<T>): Promise<T> {
    return askActive(path, { op: 'CREATE', overwrite: true }, this.#settings, signal, async (url) => {
      const response = await send(url, { method: 'PUT', signal });
      const datanode = redirectOf(response, url);
      if (datanode === undefined) throw await refusalOf(response);
      return use(datanode);
    });
  }

  async #put(path: string, bytes: Uint8Array): Promise<void> {
    await this.#retrier.run({ verb: 'write', path }, ({ signal }) =>
      this.#onDatanode(path, signal, async (datanode) =>
        (await expecting(201, send(datanode, { ...UPLOAD, signal }, bytes))).resume(),
      ),
    );
  }

  /** What was sent cannot be sent again, so a failure here fails the task, which is then tried anew. */
  async #stream(path: string): Promise<FileWriter> {
    const errand: StoreOperation = { verb: 'write', path, isBulky: true };
    // Safe mode shows only at the datanode. An empty file waits it out.
    await this.#put(path, new Uint8Array());
    const datanode = await this.#retrier.run({ verb: 'write', path }, ({ signal }) =>
      this.#onDatanode(path, signal, async (url) => url),
    );
    // A new connection, since the server may have closed an idle one.
    const { request, response } = begin(datanode, { ...UPLOAD, agent: false });
    const outcome = expecting(201, response).then((answer) => void answer.resume());
    let interrupt: ((error: unknown) => void) | undefined;
    let failed: { error: unknown } | undefined;
    outcome.catch((error: unknown) => {
      failed = { error };
      interrupt?.(error);
    });
    const step = (work: () => Promise<unknown>): Promise<void> =>
      this.#retrier.once(errand, work).then(
        () => {},
        (error: unknown) => {
          request.destroy();
          throw this.#retrier.explain(errand, error);
        },
      );
    return {
      write: (bytes) =>
        step(async () => {
          if (failed !== undefined) throw failed.error;
          await new Promise((resolve, reject) => {
            interrupt = reject;
            request.write(bytes, resolve);
          });
        }),
      close() {
        request.end();
        return step(() => outcome);
      },
      abort: () => void request.destroy(),
    };
  }
}

export function webHdfsFileSystem(services: Services, caller: Caller): Store {
  return new WebHdfs(services, caller);
}
