import { createHash, randomUUID } from 'node:crypto';
import { openListener, ranged, type Call, type Listener, type Reply } from './loopback.js';

export interface S3Call extends Call {
  readonly op: string;
  readonly key: string;
}

interface Stored {
  readonly bytes: Buffer;
  readonly tag: string;
  readonly mark?: string;
}

/** Leaves the SDK nothing to look for, in this process and its children. */
export function useDummyCredentials(): void {
  for (const name of Object.keys(process.env)) if (name.startsWith('AWS_')) delete process.env[name];
  Object.assign(process.env, {
    AWS_ACCESS_KEY_ID: 'dummy',
    AWS_SECRET_ACCESS_KEY: 'dummy',
    AWS_REGION: 'us-east-1',
    AWS_EC2_METADATA_DISABLED: 'true',
    AWS_CONFIG_FILE: '/dev/null',
    AWS_SHARED_CREDENTIALS_FILE: '/dev/null',
    AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED: 'true',
  });
}

const element = (name: string, ...content: unknown[]): string => `<${name}>${content.join('')}</${name}>`;
const textOf = (xml: string, name: string): string | undefined =>
  xml.split(`<${name}>`)[1]?.split(`</${name}>`)[0].replaceAll('&quot;', '"');

export function s3Error(status: number, code: string): Reply {
  return { status, body: element('Error', element('Code', code), element('Message', `${code} it is`)) };
}

function parse(call: Call): S3Call {
  const has = (name: string): boolean => call.url.searchParams.has(name);
  const isCopy = call.headers['x-amz-copy-source'] !== undefined;
  const op = {
    HEAD: 'head',
    GET: has('uploads') ? 'listUploads' : has('list-type') ? 'list' : 'get',
    PUT: has('uploadId') ? 'part' : isCopy ? 'copy' : 'put',
    POST: has('uploads') ? 'begin' : has('delete') ? 'deleteMany' : 'complete',
    DELETE: has('uploadId') ? 'abort' : 'delete',
  }[call.method]!;
  return { ...call, op, key: call.path.slice('/bucket/'.length) };
}

/** One bucket, `s3://bucket`. */
export class S3Server {
  readonly objects = new Map<string, Stored>();
  readonly uploads = new Map<string, { key: string; parts: Buffer[]; mark?: string }>();
  /** What it does with `If-None-Match` and `If-Match`. */
  conditions: 'kept' | 'ignored' | 'refused' = 'kept';
  pageSize = 1000;

  open(): Promise<Listener<S3Call>> {
    useDummyCredentials();
    return openListener(parse, (call) => this.#serve(call));
  }

  put(key: string, contents: string | Buffer, mark?: string): string {
    const tag = `"${createHash('md5').update(contents).digest('hex')}"`;
    this.objects.set(key, { bytes: Buffer.from(contents), tag, mark });
    return tag;
  }

  keys(prefix = ''): string[] {
    return [...this.objects.keys()].filter((key) => key.startsWith(prefix)).sort();
  }

  #serve(call: S3Call): Reply {
    const { op, key, headers, body, url } = call;
    const object = this.objects.get(key);
    const id = url.searchParams.get('uploadId');
    const upload = this.uploads.get(id ?? '');
    if (id !== null && upload === undefined) return s3Error(404, 'NoSuchUpload');
    const [ifMatch, isExclusive] = [headers['if-match'], headers['if-none-match'] === '*'];
    if (this.conditions === 'refused' && (isExclusive || (ifMatch && op !== 'get')))
      return s3Error(501, 'NotImplemented');
    if (this.conditions === 'kept' && object && (isExclusive || (ifMatch ?? object.tag) !== object.tag))
      return s3Error(412, 'PreconditionFailed');
    const digest = headers['content-md5'];
    if (['put', 'part'].includes(op) && digest !== createHash('md5').update(body).digest('base64'))
      return s3Error(400, 'InvalidRequest');
    switch (op) {
      case 'head':
      case 'get':
        if (object === undefined) return s3Error(404, 'NoSuchKey');
        return ranged(object.bytes, headers.range, {
          etag: object.tag,
          'x-amz-meta-tsrdd-upload': object.mark,
        });
      case 'put':
        return { headers: { etag: this.put(key, body) } };
      case 'copy': {
        const source = this.objects.get(
          decodeURIComponent(String(headers['x-amz-copy-source'])).slice('bucket/'.length),
        );
        if (source === undefined) return s3Error(404, 'NoSuchKey');
        return { body: element('CopyObjectResult', element('ETag', this.put(key, source.bytes))) };
      }
      case 'delete':
        this.objects.delete(key);
        return { status: 204 };
      case 'deleteMany':
        return this.#deleteMany(body.toString());
      case 'list':
        return this.#list(url.searchParams);
      case 'begin': {
        const fresh = randomUUID();
        this.uploads.set(fresh, { key, parts: [], mark: headers['x-amz-meta-tsrdd-upload'] as string });
        return { body: element('InitiateMultipartUploadResult', element('UploadId', fresh)) };
      }
      case 'part':
        upload!.parts[Number(url.searchParams.get('partNumber')) - 1] = body;
        return { headers: { etag: '"part"' } };
      case 'complete':
        this.uploads.delete(id!);
        return {
          body: element(
            'CompleteMultipartUploadResult',
            element('ETag', this.put(key, Buffer.concat(upload!.parts), upload!.mark)),
          ),
        };
      case 'abort':
        this.uploads.delete(id!);
        return { status: 204 };
      default: {
        const open = [...this.uploads].filter(([, each]) =>
          each.key.startsWith(url.searchParams.get('prefix') ?? ''),
        );
        const items = open.map(([each, about]) =>
          element('Upload', element('Key', about.key), element('UploadId', each)),
        );
        return { body: element('ListMultipartUploadsResult', ...items) };
      }
    }
  }

  #deleteMany(xml: string): Reply {
    const results = xml
      .split('<Object>')
      .slice(1)
      .map((item) => {
        const [key, tag] = [textOf(item, 'Key')!, textOf(item, 'ETag')];
        if (this.conditions === 'kept' && tag !== undefined && (this.objects.get(key)?.tag ?? tag) !== tag)
          return element('Error', element('Key', key), element('Code', 'PreconditionFailed'));
        this.objects.delete(key);
        return element('Deleted', element('Key', key));
      });
    return { body: element('DeleteResult', ...results) };
  }

  #list(query: URLSearchParams): Reply {
    const prefix = query.get('prefix') ?? '';
    const found = new Map<string, Stored | undefined>();
    for (const key of this.keys(prefix)) {
      const slash = query.has('delimiter') ? key.indexOf('/', prefix.length) : -1;
      if (slash === -1) found.set(key, this.objects.get(key));
      else found.set(key.slice(0, slash + 1), undefined);
    }
    const after = decodeURIComponent(query.get('continuation-token') ?? '');
    const rest = [...found].filter(([name]) => name > after);
    const page = rest.slice(0, Math.min(this.pageSize, Number(query.get('max-keys') ?? Infinity)));
    const items = page.map(([name, object]) => {
      const encoded = encodeURIComponent(name).replaceAll('%20', '+');
      if (object === undefined) return element('CommonPrefixes', element('Prefix', encoded));
      return element(
        'Contents',
        element('Key', encoded),
        element('Size', object.bytes.length),
        element('ETag', object.tag),
      );
    });
    const isTruncated = page.length < rest.length;
    const token = isTruncated ? element('NextContinuationToken', encodeURIComponent(page.at(-1)![0])) : '';
    return {
      body: element(
        'ListBucketResult',
        element('EncodingType', 'url'),
        element('IsTruncated', isTruncated),
        token,
        ...items,
      ),
    };
  }
}
