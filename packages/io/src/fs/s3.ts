import type * as Sdk from '@aws-sdk/client-s3';
import { TsrddError, type FileStatus, type FileWriter, type S3Settings } from '@tsrdd/api';
import { mapConcurrently } from '../concurrently.js';
import { join, splitRoot } from './paths.js';
import type { Store, Uploads } from './storage.js';

/** Every part but the last must have 5 MiB or more, and a file may have 10,000. */
const PART_SIZE = 8 * 1024 * 1024;

interface Receipt {
  readonly UploadId: string | undefined;
  readonly Parts: Sdk.CompletedPart[];
}

function locate(path: string): { Bucket: string; Key: string } {
  const [root, names] = splitRoot(path);
  return { Bucket: root.slice(root.indexOf('://') + 3), Key: names.join('/') };
}

function under(path: string): { Bucket: string; Prefix: string } {
  const { Bucket, Key } = locate(path);
  return { Bucket, Prefix: Key && `${Key}/` };
}

function isMissing(error: unknown): boolean {
  return (error as Sdk.S3ServiceException).$metadata?.httpStatusCode === 404;
}

function unlessMissing(error: unknown): undefined {
  if (!isMissing(error)) throw error;
  return undefined;
}

function failure(verb: string, path: string, cause: unknown): TsrddError {
  const { name, message, code, $metadata } = cause as Sdk.S3ServiceException & { code?: string };
  const status = $metadata?.httpStatusCode === undefined ? '' : ` (HTTP ${$metadata.httpStatusCode})`;
  const errorCode = verb === 'read' && isMissing(cause) ? 'FILE_NOT_FOUND' : 'IO_ERROR';
  return new TsrddError(errorCode, `Cannot ${verb} ${path}: ${code ?? name}${status}: ${message}`, { cause });
}

async function attempt<T>(verb: string, path: string, call: () => Promise<T>): Promise<T> {
  try {
    return await call();
  } catch (error) {
    throw failure(verb, path, error);
  }
}

/** S3 has no directories: one exists while some key starts with its name and a slash. */
class S3FileSystem implements Store {
  readonly uploads: Uploads;
  readonly #s3: Sdk.S3;

  constructor(s3: Sdk.S3) {
    this.#s3 = s3;
    this.uploads = new S3Uploads(s3);
  }

  stat(path: string): Promise<FileStatus | undefined> {
    return attempt('inspect', path, async () => {
      const object = locate(path);
      const head = object.Key ? await this.#s3.headObject(object).catch(unlessMissing) : undefined;
      if (head !== undefined) return { path, size: head.ContentLength ?? 0, isDirectory: false };
      const page = await this.#s3.listObjectsV2({ ...under(path), MaxKeys: 1 }).catch(unlessMissing);
      const exists = page !== undefined && (object.Key === '' || (page.Contents?.length ?? 0) > 0);
      return exists ? { path, size: 0, isDirectory: true } : undefined;
    });
  }

  list(path: string): Promise<FileStatus[]> {
    return attempt('list', path, async () => {
      const { Prefix } = under(path);
      const entries: FileStatus[] = [];
      const add = (key: string, size: number, isDirectory: boolean): void => {
        const name = key.slice(Prefix.length);
        // Consoles and Hadoop mark a directory with an empty object.
        if (name !== '' && !name.endsWith('_$folder$'))
          entries.push({ path: join(path, name), size, isDirectory });
      };
      for await (const page of this.#pages(path, '/')) {
        for (const { Key = '', Size = 0 } of page.Contents ?? []) add(Key, Size, false);
        for (const common of page.CommonPrefixes ?? []) add(common.Prefix?.slice(0, -1) ?? '', 0, true);
      }
      return entries;
    });
  }

  async *read(path: string, start: number, end: number): AsyncGenerator<Uint8Array> {
    try {
      const { Body } = await this.#s3.getObject({ ...locate(path), Range: `bytes=${start}-${end - 1}` });
      yield* Body as AsyncIterable<Uint8Array>;
    } catch (error) {
      throw failure('read', path, error);
    }
  }

  /** Only for the commit's small markers. Data goes through `uploads`. */
  async create(path: string): Promise<FileWriter> {
    const chunks: Uint8Array[] = [];
    return {
      write: (bytes) => void chunks.push(bytes),
      close: () =>
        attempt('write', path, async () => {
          await this.#s3.putObject({ ...locate(path), Body: Buffer.concat(chunks) });
        }),
    };
  }

  async mkdir(): Promise<void> {}

  async rename(from: string): Promise<void> {
    throw new TsrddError('INTERNAL_ERROR', `S3 cannot rename ${from}.`);
  }

  delete(path: string): Promise<void> {
    return attempt('delete', path, async () => {
      await this.#s3.deleteObject(locate(path)).catch(unlessMissing);
      for await (const { Contents = [] } of this.#pages(path))
        await mapConcurrently(Contents, ({ Key }) => this.#s3.deleteObject({ ...locate(path), Key }));
    });
  }

  async *#pages(path: string, Delimiter?: string): AsyncGenerator<Sdk.ListObjectsV2Output> {
    let ContinuationToken: string | undefined;
    do {
      const page = await this.#s3.listObjectsV2({ ...under(path), Delimiter, ContinuationToken });
      yield page;
      ContinuationToken = page.NextContinuationToken;
    } while (ContinuationToken);
  }
}

class S3Uploads implements Uploads {
  readonly #s3: Sdk.S3;

  constructor(s3: Sdk.S3) {
    this.#s3 = s3;
  }

  async start(path: string): ReturnType<Uploads['start']> {
    const object = locate(path);
    const { UploadId } = await attempt('write', path, () => this.#s3.createMultipartUpload(object));
    const receipt: Receipt = { UploadId, Parts: [] };
    let held: Uint8Array[] = [];
    let size = 0;
    // Parts are of one size, which some stores insist on.
    const sendPart = async (): Promise<void> => {
      const all = Buffer.concat(held);
      const Body = all.subarray(0, PART_SIZE);
      held = [all.subarray(PART_SIZE)];
      size -= Body.length;
      const PartNumber = receipt.Parts.length + 1;
      const { ETag } = await attempt('write', path, () =>
        this.#s3.uploadPart({ ...object, UploadId, PartNumber, Body }),
      );
      receipt.Parts.push({ PartNumber, ETag });
    };
    return {
      receipt,
      async write(bytes) {
        held.push(bytes);
        size += bytes.length;
        while (size > PART_SIZE) await sendPart();
      },
      close: sendPart,
      abort: async () => {
        await this.#s3.abortMultipartUpload({ ...object, UploadId });
      },
    };
  }

  async complete(path: string, receipt: unknown): Promise<void> {
    const { UploadId, Parts } = receipt as Receipt;
    await attempt('complete', path, () =>
      this.#s3.completeMultipartUpload({ ...locate(path), UploadId, MultipartUpload: { Parts } }),
    );
  }

  abortAll(directory: string): Promise<void> {
    return attempt('clean up', directory, async () => {
      const scope = under(directory);
      let page: Sdk.ListMultipartUploadsOutput | undefined;
      do {
        page = await this.#s3.listMultipartUploads({
          ...scope,
          KeyMarker: page?.NextKeyMarker,
          UploadIdMarker: page?.NextUploadIdMarker,
        });
        await mapConcurrently(page.Uploads ?? [], ({ Key, UploadId }) =>
          this.#s3.abortMultipartUpload({ Bucket: scope.Bucket, Key, UploadId }).catch(unlessMissing),
        );
      } while (page.IsTruncated);
    });
  }
}

async function loadSdk(): Promise<typeof Sdk> {
  try {
    return await import('@aws-sdk/client-s3');
  } catch (cause) {
    const message =
      'S3 paths need the AWS SDK on the driver and every worker: npm install @aws-sdk/client-s3';
    throw new TsrddError('MODULE_UNAVAILABLE', message, { cause });
  }
}

const stores = new Map<string, Store>();

/** Tasks with the same settings share a client, and so its connections and credentials. */
export async function s3FileSystem({ endpoint, region, forcePathStyle }: S3Settings): Promise<Store> {
  const { S3 } = await loadSdk();
  const config: Sdk.S3ClientConfig = {
    endpoint,
    // Other stores ignore the region, but a request cannot be signed without one.
    region: region ?? (endpoint === undefined ? undefined : (process.env.AWS_REGION ?? 'us-east-1')),
    forcePathStyle: forcePathStyle ?? endpoint !== undefined,
    followRegionRedirects: true,
    // A part may carry a checksum only if its upload was declared with one, and many stores know none.
    requestChecksumCalculation: 'WHEN_REQUIRED',
    responseChecksumValidation: 'WHEN_REQUIRED',
    // The second limit is on the wait for an answer to begin, not on reading it.
    requestHandler: { connectionTimeout: 30_000, requestTimeout: 600_000, throwOnRequestTimeout: true },
  };
  const key = JSON.stringify(config);
  const store = stores.get(key) ?? new S3FileSystem(new S3(config));
  stores.set(key, store);
  return store;
}
