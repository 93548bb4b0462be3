// Which of the SDK's clients a request goes through: one for its bucket's region, that signs if it can.
import type * as Sdk from '@aws-sdk/client-s3';
import { TsrddError, type S3Settings } from '@tsrdd/api';
import { profileRegion } from './s3-profile.js';

/** A request cannot be signed without a region. Amazon redirects it to the right one, and most other stores ignore it. */
const ANY_REGION = 'us-east-1';

const UNSIGNED: Sdk.S3ClientConfig = {
  credentials: { accessKeyId: '', secretAccessKey: '' },
  signer: { sign: async (request) => request },
};

export function statusCodeOf(error: unknown): number | undefined {
  return (error as Partial<Sdk.S3ServiceException>).$metadata?.httpStatusCode;
}

/** The region that an answer names as the bucket's, if it is the kind that a request for another region gets. */
function regionIn(error: unknown): string | undefined {
  if (![301, 307, 400].includes(statusCodeOf(error) ?? 0)) return undefined;
  const { $response, Region } = error as Sdk.S3ServiceException & { Region?: string };
  const region = $response?.headers['x-amz-bucket-region'] ?? Region;
  return /^[\w-]+$/.test(region ?? '') ? region : undefined;
}

/** All that a thread has learnt of one store. */
export class S3Connection {
  readonly #S3: typeof Sdk.S3;
  readonly #settings: S3Settings;
  readonly #clients = new Map<string, Sdk.S3>();
  /** By bucket, from redirects. */
  readonly #regions = new Map<string, string>();
  #defaultRegion: Promise<string> | undefined;
  /** Why the SDK found no credentials. Its search is slow, so it is not repeated while unsigned requests do. */
  #noCredentials: Error | undefined;

  constructor(S3: typeof Sdk.S3, settings: S3Settings) {
    this.#S3 = S3;
    this.#settings = settings;
  }

  /** With no credentials, a request that `onlyReads` goes unsigned, which a public bucket accepts. */
  async send<T>(bucket: string, onlyReads: boolean, request: (s3: Sdk.S3) => Promise<T>): Promise<T> {
    if (this.#settings.anonymous) return this.#inRegion(bucket, false, request);
    let lack = onlyReads ? this.#noCredentials : undefined;
    if (lack === undefined) {
      try {
        return await this.#inRegion(bucket, true, request);
      } catch (error) {
        if (!onlyReads || (error as Error).name !== 'CredentialsProviderError') throw error;
        lack = this.#noCredentials = error as Error;
      }
    }
    try {
      return await this.#inRegion(bucket, false, request);
    } catch (error) {
      if (statusCodeOf(error) !== 403) throw error;
      this.#noCredentials = undefined;
      (error as Error).message += `. The request was unsigned, for lack of credentials: ${lack.message}`;
      throw error;
    }
  }

  async #inRegion<T>(bucket: string, signs: boolean, request: (s3: Sdk.S3) => Promise<T>): Promise<T> {
    const region = this.#regions.get(bucket) ?? (await (this.#defaultRegion ??= this.#findRegion()));
    try {
      return await request(this.#clientFor(region, signs));
    } catch (error) {
      const actual = regionIn(error);
      if (actual === undefined || actual === region) throw error;
      this.#regions.set(bucket, actual);
      return request(this.#clientFor(actual, signs));
    }
  }

  async #findRegion(): Promise<string> {
    const { region, endpoint } = this.#settings;
    if (region !== undefined) return region;
    // The SDK would go on to ask EC2's metadata service, which is slow to fail and knows nothing of another store.
    if (endpoint !== undefined) return process.env.AWS_REGION || (await profileRegion()) || ANY_REGION;
    return new this.#S3({}).config.region().catch(() => ANY_REGION);
  }

  #clientFor(region: string, signs: boolean): Sdk.S3 {
    const { endpoint, forcePathStyle = endpoint !== undefined } = this.#settings;
    const key = `${region} ${signs}`;
    const client =
      this.#clients.get(key) ??
      new this.#S3({
        endpoint,
        region,
        forcePathStyle,
        // A part may carry the SDK's checksums only if its upload was declared with one, and many stores know none.
        requestChecksumCalculation: 'WHEN_REQUIRED',
        responseChecksumValidation: 'WHEN_REQUIRED',
        // Retries and time limits are the Retrier's.
        maxAttempts: 1,
        ...(!signs && UNSIGNED),
      });
    this.#clients.set(key, client);
    return client;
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

const connections = new Map<string, S3Connection>();

/** Callers with the same settings share one, and so its sockets and credentials. */
export async function connectTo(settings: S3Settings): Promise<S3Connection> {
  const { S3 } = await loadSdk();
  const key = JSON.stringify([settings, process.env.AWS_REGION, process.env.AWS_PROFILE]);
  if (!connections.has(key)) connections.set(key, new S3Connection(S3, settings));
  return connections.get(key)!;
}
