// Files at http:// and https:// addresses. HEAD is never used: signed addresses and many servers refuse it.
import { TsrddError } from '@tsrdd/api';
import { createHash } from 'node:crypto';
import type { IncomingMessage, OutgoingHttpHeaders } from 'node:http';
import { compressionsOf, decoded } from './content-encoding.js';
import { changed } from './failures.js';
import { extentOf, follow, statedExtentOf } from './http.js';
import { isTransientStatus, Retrier, Transient, type Body, type Diagnosis } from './retry.js';
import type { Caller, Expectation, FileState, Services, Stamp, Status, Store } from './store.js';

/** A file that cannot be read in ranges is checked in blocks of this size. If it has one, that travels with the task. */
const BLOCK_SIZE = 4 * 1024 * 1024;

/** The answers that hold the whole file. */
const WHOLE = [200, 203, 204];
/** How servers refuse a range. For an empty file, 416 is right. */
const RANGE_REFUSALS = [400, 405, 406, 416, 501];

class Missing extends Error {}

function diagnose(error: Error): Diagnosis {
  const message = error.message || String((error as NodeJS.ErrnoException).code);
  return { message, code: error instanceof Missing ? 'FILE_NOT_FOUND' : 'IO_ERROR' };
}

/** The address without its password and query, which may hold a secret and would hide the extension. */
function nameFor(address: string): string {
  if (!URL.canParse(address))
    throw new TsrddError('INVALID_ARGUMENT', `${address.replace(/\/\/.*@|\?.*/gs, '…')} is not a valid URL.`);
  const { origin, pathname } = new URL(address);
  return origin + pathname;
}

function checkHop(from: URL, to: URL): void {
  if (to.protocol !== 'https:' && to.protocol !== from.protocol)
    throw new Error(`it redirects from ${from.protocol} to ${to.protocol}`);
}

async function get(
  address: string,
  range: string | undefined,
  signal?: AbortSignal,
): Promise<IncomingMessage> {
  const headers: OutgoingHttpHeaders = {
    accept: '*/*',
    'accept-encoding': 'identity',
    'user-agent': 'tsrdd',
  };
  if (range !== undefined) headers.range = `bytes=${range}`;
  const response = await follow(new URL(address), { headers, signal }, checkHop);
  const { statusCode: status = 0 } = response;
  if (WHOLE.includes(status) || (range !== undefined && [206, ...RANGE_REFUSALS].includes(status)))
    return response;
  response.destroy();
  const message = `the server answered HTTP ${status}`;
  if (status === 404 || status === 410) throw new Missing(message);
  if (!isTransientStatus(status)) throw new Error(message);
  const asked = response.headers['retry-after'] ?? '';
  const retryAfter = /^\d+$/.test(asked) ? 1000 * Number(asked) : Date.parse(asked) - Date.now() || 0;
  throw Object.assign(new Transient(message), { retryAfter });
}

/** A weak ETag promises the same meaning, not the same bytes. */
function versionOf({ headers: { etag, 'last-modified': modified } }: IncomingMessage): string | undefined {
  return etag === undefined || etag.startsWith('W/') ? modified : etag;
}

function digestOf(block: Buffer): string {
  return createHash('sha1').update(block).digest('base64');
}

/** Decodes only the groups that hold the range: four characters for three bytes. */
function sliceOfBase64(text: string, start: number, end: number): Buffer {
  const groups = text.slice(4 * Math.floor(start / 3), 4 * Math.ceil(end / 3));
  return Buffer.from(groups, 'base64').subarray(start % 3, (start % 3) + end - start);
}

function readOnly(address: string): Promise<never> {
  const message = `${nameFor(address)} can only be read, as one file. To write there, register a file system for its scheme.`;
  return Promise.reject(new TsrddError('INVALID_ARGUMENT', message));
}

class Web implements Store {
  readonly isWeb = true;
  readonly list = readOnly;
  readonly create = readOnly;
  readonly mkdir = readOnly;
  readonly rename = readOnly;
  readonly delete = readOnly;
  readonly #retrier: Retrier;

  constructor(services: Services, caller: Caller) {
    this.#retrier = new Retrier(services, caller, diagnose);
  }

  /** Throws `FILE_NOT_FOUND` if nothing is there. */
  async stat(address: string): Promise<Status> {
    const path = nameFor(address);
    const errand = { verb: 'read', path };
    const { size, stamp } = await this.#retrier.run({ ...errand, isUnbounded: true }, async () => {
      const ask = (range?: string): Promise<IncomingMessage> =>
        this.#retrier.once(errand, (signal) => get(address, range, signal));
      const probe = await ask('0-0');
      const isWhole = WHOLE.includes(probe.statusCode!);
      const size = isWhole || probe.statusCode === 206 ? statedExtentOf(probe)?.size : undefined;
      const version = versionOf(probe);
      const isMeasured = size !== undefined && compressionsOf(probe, path).length === 0;
      if (isWhole && !(isMeasured && version !== undefined && size > BLOCK_SIZE))
        return this.#measure(probe, address);
      probe.destroy();
      if (!isMeasured) return this.#measure(await ask(), address);
      return { size, stamp: { version, stream: isWhole ? {} : undefined } };
    });
    return { path, size, isDirectory: false, stamp: { ...stamp, location: address } };
  }

  async *read(
    address: string,
    start: number,
    end: number,
    expected?: Expectation,
  ): AsyncGenerator<Uint8Array> {
    const { contents, blocks } = expected?.stamp?.stream ?? {};
    if (contents !== undefined) return yield sliceOfBase64(contents, start, end);
    if (blocks !== undefined) return yield* this.#readBlocks(address, start, end, blocks);
    const path = nameFor(address);
    const open = async (at: number, signal: AbortSignal): Promise<Body & FileState> => {
      const response = await get(address, `${at}-${end - 1}`, signal);
      const status = response.statusCode!;
      if (RANGE_REFUSALS.includes(status) || compressionsOf(response, path).length > 0) {
        response.destroy();
        throw status >= 400 && status !== 416
          ? new Error(`the server answered HTTP ${status}`)
          : changed(path);
      }
      const { offset, size = expected?.size ?? end } = extentOf(response);
      const stamp: Stamp = { version: versionOf(response) };
      return { response, offset, size, stamp };
    };
    yield* this.#retrier.read(path, start, end, open, (body) => expected?.check(body));
  }

  /** Downloads a file whose server does not tell its size, or when it changes. */
  async #measure(response: IncomingMessage, address: string): Promise<FileState> {
    const blocks: string[] = [];
    let last: Buffer = Buffer.alloc(0);
    let size = 0;
    for await (last of this.#blocksOf(response, address)) {
      blocks.push(digestOf(last));
      size += last.length;
    }
    return {
      size,
      stamp: { stream: blocks.length > 1 ? { blocks } : { contents: last.toString('base64') } },
    };
  }

  /** Passes on no block until it is known to be the one that was measured. */
  async *#readBlocks(
    address: string,
    start: number,
    end: number,
    digests: readonly string[],
  ): AsyncGenerator<Buffer> {
    const path = nameFor(address);
    let download: AsyncGenerator<Buffer> | undefined;
    let reached = 0;
    const blockAt = async (index: number): Promise<Buffer> => {
      try {
        if (download === undefined) {
          const response = await this.#retrier.once({ verb: 'read', path }, (signal) =>
            get(address, undefined, signal),
          );
          [download, reached] = [this.#blocksOf(response, address), 0];
        }
        for (;;) {
          const next = await download.next();
          if (next.done || digestOf(next.value) !== digests[reached]) throw changed(path);
          if (reached++ === index) return next.value;
        }
      } catch (error) {
        await download?.return(undefined);
        download = undefined;
        throw error;
      }
    };
    try {
      for (let index = Math.floor(start / BLOCK_SIZE); index * BLOCK_SIZE < end; index++) {
        const block = await this.#retrier.run({ verb: 'read', path, isUnbounded: true }, () =>
          blockAt(index),
        );
        yield block.subarray(Math.max(0, start - index * BLOCK_SIZE), end - index * BLOCK_SIZE);
      }
    } finally {
      await download?.return(undefined);
    }
  }

  /** A whole response, decoded. */
  async *#blocksOf(response: IncomingMessage, address: string): AsyncGenerator<Buffer> {
    try {
      const chunks = compressionsOf(response, nameFor(address)).reduce(
        decoded,
        this.#retrier.chunksOf(response),
      );
      let held: Buffer[] = [];
      let size = 0;
      for await (const chunk of chunks) {
        held.push(chunk);
        for (size += chunk.length; size >= BLOCK_SIZE; size -= BLOCK_SIZE) {
          const all = Buffer.concat(held);
          held = [all.subarray(BLOCK_SIZE)];
          yield all.subarray(0, BLOCK_SIZE);
        }
      }
      if (size > 0) yield Buffer.concat(held);
    } finally {
      response.destroy();
    }
  }
}

export function webFileSystem(services: Services, caller: Caller): Store {
  return new Web(services, caller);
}
