import type * as Sdk from '@aws-sdk/client-s3';
import { createHash } from 'node:crypto';
import { isTransientStatus, Retrier, Transient, type Diagnosis, type StoreOperation } from './retry.js';
import { connectTo, statusCodeOf, type S3Connection } from './s3-connection.js';
import type { Caller, Services } from './store.js';

/** By name, since these can also come inside a 200, or with a status that is otherwise final. */
const TRANSIENT = new Set([
  'InternalError',
  'ServiceUnavailable',
  'SlowDown',
  'RequestTimeout',
  'TimeoutError',
  'OperationAborted',
  'ConditionalRequestConflict',
  'BadDigest',
  'IncompleteBody',
  // The SDK corrects its clock from the answer.
  'RequestTimeTooSkewed',
]);

const READING = ['inspect', 'list', 'read'];

/** For `catch`: gives undefined for the listed statuses. */
export function tolerating(...statuses: number[]): (error: unknown) => undefined {
  return (error) => {
    if (!statuses.includes(statusCodeOf(error) ?? 0)) throw error;
    return undefined;
  };
}

/** A store that lacks a conditional header refuses it in one of these ways. */
export function isUnsupported(error: unknown): boolean {
  const { name } = error as Error;
  return (
    statusCodeOf(error) === 501 || ['NotImplemented', 'InvalidArgument', 'InvalidRequest'].includes(name)
  );
}

function diagnose(error: Error, { verb }: StoreOperation): Diagnosis {
  if (error instanceof Transient) return { message: error.message };
  const { name, message, code, $metadata } = error as Sdk.S3ServiceException & { code?: string };
  const status = statusCodeOf(error);
  return {
    message: `${code ?? name}${status === undefined ? '' : ` (HTTP ${status})`}: ${message}`,
    code: verb === 'read' && status === 404 ? 'FILE_NOT_FOUND' : 'IO_ERROR',
    isTransient:
      TRANSIENT.has(name) ||
      isTransientStatus(status) ||
      // The answer began well, and then held an error or could not be parsed.
      status === 200 ||
      (($metadata as { clockSkewCorrected?: boolean } | undefined)?.clockSkewCorrected ?? false),
  };
}

/** A key is taken as it stands: `a//b` is not `a/b`. */
export function locate(path: string): { Bucket: string; Key: string } {
  const [, Bucket, Key] = /^[^/]*\/\/([^/]*)\/?(.*)$/s.exec(path) ?? [];
  return { Bucket, Key };
}

export function under(path: string): { Bucket: string; Prefix: string } {
  const { Bucket, Key } = locate(path);
  return { Bucket, Prefix: Key && `${Key}/` };
}

/** Object Lock refuses an upload with no checksum. MD5 is the one that all stores know, bar directory buckets. */
export function checked(Bucket: string, Body: Uint8Array): { Body: Uint8Array; ContentMD5?: string } {
  if (Bucket.endsWith('--x-s3')) return { Body };
  return { Body, ContentMD5: createHash('md5').update(Body).digest('base64') };
}

/** Listings are asked for with their keys encoded, since XML cannot hold every key. Some stores ignore that. */
export function keyIn(page: { EncodingType?: string }, key = ''): string {
  return page.EncodingType === 'url' ? decodeURIComponent(key.replaceAll('+', ' ')) : key;
}

/** A connection, under the retry policy. */
export class S3Client {
  readonly retrier: Retrier;
  readonly #connection: S3Connection;

  constructor(connection: S3Connection, retrier: Retrier) {
    this.#connection = connection;
    this.retrier = retrier;
  }

  /** One try of a request. */
  send<T>({ verb, path }: StoreOperation, request: (s3: Sdk.S3) => Promise<T>): Promise<T> {
    return this.#connection.send(locate(path).Bucket, READING.includes(verb), request);
  }

  call<T>(
    errand: StoreOperation,
    request: (s3: Sdk.S3, options: { abortSignal: AbortSignal }, isRepeat: boolean) => Promise<T>,
  ): Promise<T> {
    return this.retrier.run(errand, ({ signal, isRepeat }) =>
      this.send(errand, (s3) => request(s3, { abortSignal: signal }, isRepeat)),
    );
  }

  head(path: string): Promise<Sdk.HeadObjectOutput | undefined> {
    return this.call({ verb: 'inspect', path }, (s3, options) =>
      s3.headObject(locate(path), options).catch(tolerating(404)),
    );
  }

  /** Any page may be empty, even when more follow. */
  async *pages(
    path: string,
    query: Partial<Sdk.ListObjectsV2Request> = {},
  ): AsyncGenerator<Sdk.ListObjectsV2Output> {
    let ContinuationToken: string | undefined;
    do {
      const request = { ...under(path), EncodingType: 'url' as const, ...query, ContinuationToken };
      const page = await this.call({ verb: 'list', path }, async (s3, options) => {
        const answer = await s3.listObjectsV2(request, options);
        if (answer.IsTruncated && !answer.NextContinuationToken)
          throw new Error('the listing is cut short, with no way to go on');
        return answer;
      });
      yield page;
      ContinuationToken = page.IsTruncated === false ? undefined : page.NextContinuationToken;
    } while (ContinuationToken);
  }
}

export async function s3Client(services: Services, caller: Caller): Promise<S3Client> {
  return new S3Client(await connectTo(services.s3 ?? {}), new Retrier(services, caller, diagnose));
}
