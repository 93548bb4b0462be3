import type * as Sdk from '@aws-sdk/client-s3';
import { randomUUID } from 'node:crypto';
import { mapConcurrently } from '../concurrently.js';
import { UploadLost } from './failures.js';
import { Transient } from './retry.js';
import { checked, isUnsupported, keyIn, locate, tolerating, under, type S3Client } from './s3-client.js';
import { statusCodeOf } from './s3-connection.js';
import type { Creation, Objects, Status } from './store.js';

/** Every part but the last must have 5 MiB or more, and a file may have 10,000. */
const PART_SIZE = 8 * 1024 * 1024;
/** One request could copy 5 GiB, but smaller ones run side by side and end within their time. */
const COPY_SIZE = 512 * 1024 * 1024;
const KEYS_PER_DELETE = 1000;
/** The metadata by which an object is known to come from a given upload. */
const MARK = 'tsrdd-upload';

interface Receipt {
  readonly UploadId: string | undefined;
  readonly mark: string;
  readonly Parts: Sdk.CompletedPart[];
}

type Doomed = Parameters<Objects['remove']>[0];

export function objectsIn(page: Sdk.ListObjectsV2Output, directory: string): Status[] {
  const { Prefix } = under(directory);
  return (page.Contents ?? []).map(({ Key, Size = 0, ETag }) => ({
    path: `${directory}/${keyIn(page, Key).slice(Prefix.length)}`,
    size: Size,
    isDirectory: false,
    stamp: { version: ETag },
  }));
}

export class S3Objects implements Objects {
  readonly #client: S3Client;

  constructor(client: S3Client) {
    this.#client = client;
  }

  async upload(path: string): ReturnType<Objects['upload']> {
    const object = locate(path);
    const receipt = await this.#begin(path);
    let held: Uint8Array[] = [];
    let size = 0;
    // Parts are of one size, which some stores insist on.
    const sendPart = async (): Promise<void> => {
      const all = Buffer.concat(held);
      const body = checked(object.Bucket, all.subarray(0, PART_SIZE));
      held = [all.subarray(PART_SIZE)];
      size -= body.Body.length;
      const PartNumber = receipt.Parts.length + 1;
      const { ETag } = await this.#client.call({ verb: 'write', path, isBulky: true }, (s3, options) =>
        s3.uploadPart({ ...object, ...body, UploadId: receipt.UploadId, PartNumber }, options),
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
      abort: () => this.discard(path, receipt),
    };
  }

  complete(path: string, receipt: unknown, { overwrite }: { overwrite: boolean }): Promise<Creation> {
    const { UploadId, Parts, mark } = receipt as Receipt;
    const request = { ...locate(path), UploadId, MultipartUpload: { Parts } };
    return this.#client.call({ verb: 'complete', path, isBulky: true }, async (s3, options, isRepeat) => {
      try {
        const { ETag } = await s3
          .completeMultipartUpload({ ...request, IfNoneMatch: overwrite ? undefined : '*' }, options)
          .catch((error: unknown) => {
            if (overwrite || !isUnsupported(error)) throw error;
            return s3.completeMultipartUpload(request, options);
          });
        // The status is sent before the work is done, so only the body tells that it was.
        if (ETag === undefined && !(await this.#bears(path, mark)))
          throw new Transient('the answer was empty');
      } catch (error) {
        const status = statusCodeOf(error);
        if (isRepeat && (status === 404 || status === 412) && (await this.#bears(path, mark)))
          return 'created';
        if (status === 412) return 'exists';
        // `OperationAborted` is a 409 too, but only asks for the same request again.
        if (status === 409 && (error as Error).name !== 'OperationAborted') throw new UploadLost(path, error);
        throw error;
      }
      return 'created';
    });
  }

  async discard(path: string, receipt: unknown): Promise<void> {
    const { UploadId } = receipt as Pick<Receipt, 'UploadId'>;
    await this.#client.call({ verb: 'discard an upload to', path }, (s3, options) =>
      s3.abortMultipartUpload({ ...locate(path), UploadId }, options).catch(tolerating(404)),
    );
  }

  async discardAll(directory: string): Promise<void> {
    const scope = under(directory);
    let page: Sdk.ListMultipartUploadsOutput | undefined;
    do {
      const request = { ...scope, KeyMarker: page?.NextKeyMarker, UploadIdMarker: page?.NextUploadIdMarker };
      page = await this.#client.call({ verb: 'clean up', path: directory }, (s3, options) =>
        s3.listMultipartUploads(request, options),
      );
      await mapConcurrently(page.Uploads ?? [], ({ Key = '', UploadId }) =>
        this.discard(`${directory}/${Key.slice(scope.Prefix.length)}`, { UploadId }),
      );
    } while (page.IsTruncated && page.NextKeyMarker);
  }

  async under(directory: string): Promise<Status[]> {
    const pages: Status[][] = [];
    for await (const page of this.#client.pages(directory)) pages.push(objectsIn(page, directory));
    return pages.flat();
  }

  async copy({ path: from, size, stamp }: Status, path: string): Promise<void> {
    const { Bucket, Key } = locate(from);
    const CopySource = [Bucket, ...Key.split('/').map(encodeURIComponent)].join('/');
    const request = { ...locate(path), CopySource, CopySourceIfMatch: stamp?.version };
    const errand = { verb: `copy ${from} to`, path, isBulky: true };
    const tagOf = (result: { ETag?: string } | undefined): string => {
      if (result?.ETag === undefined) throw new Transient('the answer was empty');
      return result.ETag;
    };
    if (size <= COPY_SIZE) {
      await this.#client.call(errand, async (s3, options) =>
        tagOf((await s3.copyObject(request, options)).CopyObjectResult),
      );
      return;
    }
    const receipt = await this.#begin(path);
    const indices = Array.from({ length: Math.ceil(size / COPY_SIZE) }, (_, i) => i);
    const Parts = await mapConcurrently(indices, (i) =>
      this.#client.call(errand, async (s3, options) => {
        const CopySourceRange = `bytes=${i * COPY_SIZE}-${Math.min(size, (i + 1) * COPY_SIZE) - 1}`;
        const part = { ...request, UploadId: receipt.UploadId, PartNumber: i + 1, CopySourceRange };
        return { PartNumber: i + 1, ETag: tagOf((await s3.uploadPartCopy(part, options)).CopyPartResult) };
      }),
    );
    await this.complete(path, { ...receipt, Parts }, { overwrite: true });
  }

  async remove(objects: Doomed): Promise<void> {
    for (let at = 0; at < objects.length; at += KEYS_PER_DELETE) {
      const left = await this.#removeTogether(objects.slice(at, at + KEYS_PER_DELETE));
      await mapConcurrently(left, (object) => this.#removeOne(object));
    }
  }

  /** Resolves to the objects that the store did not say it deleted: a 200 may hold an error for any key. */
  async #removeTogether(objects: Doomed): Promise<Doomed> {
    // XML cannot hold these characters, and a store might take the key for another.
    if (objects.length < 2 || objects.some(({ path }) => /\p{Cc}/u.test(path))) return objects;
    const [{ path }] = objects;
    const Objects = objects.map((object) => ({ Key: locate(object.path).Key, ETag: object.version }));
    const answer = await this.#client.call({ verb: 'delete', path }, (s3, options) =>
      s3
        .deleteObjects({ Bucket: locate(path).Bucket, Delete: { Objects } }, options)
        // Some stores lack this call, or the checksum that the SDK gives it.
        .catch(tolerating(400, 403, 405, 501)),
    );
    const deleted = new Set(answer?.Deleted?.map(({ Key }) => Key));
    return objects.filter((object) => !deleted.has(locate(object.path).Key));
  }

  async #removeOne({ path, version }: Doomed[number]): Promise<void> {
    await this.#client.call({ verb: 'delete', path }, (s3, options) =>
      s3
        .deleteObject({ ...locate(path), IfMatch: version }, options)
        .catch((error: unknown) => {
          // The condition needs a permission of its own.
          if (version === undefined || !(isUnsupported(error) || statusCodeOf(error) === 403)) throw error;
          return s3.deleteObject(locate(path), options);
        })
        .catch(tolerating(404, 412)),
    );
  }

  async #begin(path: string): Promise<Receipt> {
    const mark = randomUUID();
    const { UploadId } = await this.#client.call({ verb: 'write', path }, (s3, options) =>
      s3.createMultipartUpload({ ...locate(path), Metadata: { [MARK]: mark } }, options),
    );
    return { UploadId, mark, Parts: [] };
  }

  async #bears(path: string, mark: string): Promise<boolean> {
    return (await this.#client.head(path))?.Metadata?.[MARK] === mark;
  }
}
