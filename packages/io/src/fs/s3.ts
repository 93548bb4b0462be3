import type * as Sdk from '@aws-sdk/client-s3';
import { TsrddError, type FileWriter } from '@tsrdd/api';
import type { IncomingMessage } from 'node:http';
import { changed } from './failures.js';
import { extentOf } from './http.js';
import { nameOf } from './paths.js';
import type { Body } from './retry.js';
import { checked, isUnsupported, keyIn, locate, s3Client, under, type S3Client } from './s3-client.js';
import { statusCodeOf } from './s3-connection.js';
import { objectsIn, S3Objects } from './s3-objects.js';
import type { Caller, Creation, Expectation, Objects, Services, Status, Store } from './store.js';

/** S3 has no directories: one exists while some key starts with its name and a slash. */
class S3FileSystem implements Store {
  readonly objects: Objects;
  readonly #client: S3Client;

  constructor(client: S3Client) {
    this.#client = client;
    this.objects = new S3Objects(client);
  }

  async stat(path: string): Promise<Status | undefined> {
    let head: Sdk.HeadObjectOutput | undefined;
    try {
      head = locate(path).Key === '' ? undefined : await this.#client.head(path);
    } catch (error) {
      if (!isForbidden(error)) throw error;
      return this.#statByListing(path, error);
    }
    // Some tools mark a directory with an empty object of its own name.
    const isDirectory =
      !head?.ContentLength && (await this.#isDirectory(path).catch(head ? unlessForbidden : undefined));
    if (isDirectory) return { path, size: 0, isDirectory };
    return head && { path, size: head.ContentLength ?? 0, isDirectory: false, stamp: { version: head.ETag } };
  }

  async list(path: string): Promise<Status[]> {
    const { Prefix } = under(path);
    const files: Status[] = [];
    const directories = new Set<string>();
    for await (const page of this.#client.pages(path, { Delimiter: '/' })) {
      files.push(...objectsIn(page, path));
      for (const common of page.CommonPrefixes ?? [])
        directories.add(`${path}/${keyIn(page, common.Prefix).slice(Prefix.length, -1)}`);
    }
    const isMarker = ({ path: file, size }: Status): boolean =>
      size === 0 && (nameOf(file) === '' || file.endsWith('_$folder$') || directories.has(file));
    const entries = files.filter((file) => !isMarker(file));
    // A doubled slash makes a directory with no name, whose entries count as this one's.
    const unnamed = directories.delete(`${path}/`) ? await this.list(`${path}/`) : [];
    return entries.concat(
      [...directories].map((directory) => ({ path: directory, size: 0, isDirectory: true })),
      unnamed,
    );
  }

  read(path: string, start: number, end: number, expected?: Expectation): AsyncGenerator<Uint8Array> {
    const client = this.#client;
    // Even with nothing expected, a body is resumed only from the object that it began with.
    let IfMatch = expected?.stamp?.version;
    const open = async (at: number, abortSignal: AbortSignal): Promise<Body> => {
      const request = { ...locate(path), Range: `bytes=${at}-${end - 1}`, IfMatch };
      const answer = await client
        .send({ verb: 'read', path }, (s3) => s3.getObject(request, { abortSignal }))
        .catch((error: unknown) => {
          throw [412, 416].includes(statusCodeOf(error) ?? 0) ? changed(path) : error;
        });
      const response = answer.Body as IncomingMessage;
      // Some stores ignore the condition.
      if (isSameTag((IfMatch ??= answer.ETag), answer.ETag)) return { response, ...extentOf(response) };
      response.destroy();
      throw changed(path);
    };
    return client.retrier.read(path, start, end, open);
  }

  /** Only for the commit's small files. Data goes through `objects`. */
  async create(path: string): Promise<FileWriter> {
    const chunks: Uint8Array[] = [];
    return {
      write: (bytes) => void chunks.push(bytes),
      close: async () => {
        const request = putRequest(path, Buffer.concat(chunks));
        await this.#client.call({ verb: 'write', path }, (s3, options) => s3.putObject(request, options));
      },
    };
  }

  /** A store that lacks conditional writes makes the file regardless. */
  createExclusive(path: string, bytes: Uint8Array): Promise<Creation> {
    const request = putRequest(path, bytes);
    return this.#client.call({ verb: 'write', path }, async (s3, options) => {
      try {
        await s3.putObject({ ...request, IfNoneMatch: '*' }, options);
      } catch (error) {
        if (statusCodeOf(error) === 412) return 'exists';
        if (!isUnsupported(error)) throw error;
        await s3.putObject(request, options);
      }
      return 'created';
    });
  }

  async mkdir(): Promise<void> {}

  async deleteIfEmpty(): Promise<void> {}

  async rename(from: string): Promise<void> {
    throw new TsrddError('INTERNAL_ERROR', `S3 cannot rename ${from}.`);
  }

  async delete(path: string): Promise<void> {
    const below = await this.objects.under(path);
    await this.objects.remove(below.length > 0 ? below : [{ path }]);
  }

  /**
   * Under a policy that is limited to `team/*`, a HEAD is refused both for `team` and for a key below it that does not
   * exist. Throws `refusal` if there is an object that may not be read, or listings are refused too.
   */
  async #statByListing(path: string, refusal: unknown): Promise<Status | undefined> {
    const isDirectory = await this.#isDirectory(path).catch(unlessForbidden);
    if (isDirectory) return { path, size: 0, isDirectory };
    if (isDirectory === undefined || (await this.#isListed(path).catch(unlessForbidden))) throw refusal;
    return undefined;
  }

  async #isListed(path: string): Promise<boolean> {
    const { Key } = locate(path);
    for await (const page of this.#client.pages(path, { Prefix: Key, MaxKeys: 1 }))
      if (page.Contents?.length) return keyIn(page, page.Contents[0].Key) === Key;
    return false;
  }

  async #isDirectory(path: string): Promise<boolean> {
    try {
      for await (const { Contents = [] } of this.#client.pages(path, { MaxKeys: 1 }))
        if (Contents.length > 0 || locate(path).Key === '') return true;
    } catch (error) {
      if (statusCodeOf((error as Error).cause ?? {}) !== 404) throw error;
    }
    return false;
  }
}

function isForbidden(error: unknown): boolean {
  return statusCodeOf((error as Error).cause ?? {}) === 403;
}

function unlessForbidden(error: unknown): undefined {
  if (!isForbidden(error)) throw error;
  return undefined;
}

function putRequest(path: string, bytes: Uint8Array): Sdk.PutObjectCommandInput {
  const object = locate(path);
  return { ...object, ...checked(object.Bucket, bytes) };
}

/** Stores differ in whether a listing quotes its ETags. */
function isSameTag(a: string | undefined, b: string | undefined): boolean {
  return a === undefined || b === undefined || a.replaceAll('"', '') === b.replaceAll('"', '');
}

export async function s3FileSystem(services: Services, caller: Caller): Promise<Store> {
  return new S3FileSystem(await s3Client(services, caller));
}
