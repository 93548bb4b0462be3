import { afterEach, beforeAll, expect, test, vi } from 'vitest';
import { UploadLost } from '../src/writing.js';
import { expectFailure, fileWith, read, write } from './helpers.js';
import type { Listener } from './stores/loopback.js';
import { s3Error, S3Server, type S3Call } from './stores/s3-server.js';

let s3: S3Server;
let listener: Listener<S3Call>;

// What is learnt of a store is kept, so each test has another.
async function open() {
  s3 = new S3Server();
  listener = await s3.open();
}
beforeAll(open);
afterEach(async () => {
  vi.unstubAllEnvs();
  listener.close();
  await open();
});

const settingsWith = (more = {}) => ({ s3: { endpoint: listener.origin, ...more } });
const linesOf = (key: string, more = {}) => read('text', `s3://bucket/${key}`, {}, settingsWith(more));
const save = (key: string, options = {}, more = {}) =>
  write('text', [['new']], { path: `s3://bucket/${key}`, ...options }, settingsWith(more));
const regionOf = ({ headers }: S3Call) => /\/([\w-]+)\/s3\//.exec(headers.authorization ?? '')?.[1];

test('a policy that is limited to a prefix lets everything below it be read and written', async () => {
  for (const key of ['team/a.txt', 'team/locked/b.txt', 'other/c.txt']) s3.put(key, key);
  listener.meddle = ({ op, key, url }) => {
    const isWithin = (op.startsWith('list') ? url.searchParams.get('prefix')! : key).startsWith('team/');
    // Without the right to list the whole bucket, S3 does not tell a missing key from a forbidden one.
    const isHidden = op === 'head' && (!s3.objects.has(key) || key.includes('locked'));
    return isWithin && !isHidden ? undefined : s3Error(403, 'AccessDenied');
  };
  expect(await linesOf('team/*.txt')).toEqual(['team/a.txt']);
  await expectFailure(linesOf('team/a'), 'FILE_NOT_FOUND');
  for (const key of ['team/locked/b.txt', 'other/c.txt', 'other'])
    await expectFailure(linesOf(key), 'IO_ERROR', key, '403');
  s3.objects.delete('team/locked/b.txt');
  expect(await linesOf('team')).toEqual(['team/a.txt']);
  await save('team/out');
  expect(await linesOf('team/out')).toEqual(['new']);
});

test('an empty object is read with no right to list', async () => {
  s3.put('empty', '');
  listener.meddle = ({ op }) => (op === 'list' ? s3Error(403, 'AccessDenied') : undefined);
  expect(await linesOf('empty')).toEqual([]);
});

test.each([
  ['', '', 'eu-west-3'],
  ['work', '', 'ap-south-2'],
  ['work', '[work]\nregion=sa-east-1', 'sa-east-1'],
  ['none', '', 'us-east-1'],
])(
  'an endpoint gets the region of the profile %j, given the credentials %j',
  async (profile, own, region) => {
    const config =
      '[default]\r\nregion = eu-west-3 # Paris\r\n[profile work]\n; region = x\nregion=ap-south-2\n';
    const keys = `${own}\n[${profile || 'default'}]\naws_access_key_id=a\naws_secret_access_key=b\n`;
    vi.stubEnv('AWS_REGION', undefined);
    vi.stubEnv('AWS_ACCESS_KEY_ID', undefined);
    vi.stubEnv('AWS_PROFILE', profile || undefined);
    vi.stubEnv('AWS_CONFIG_FILE', fileWith(config));
    vi.stubEnv('AWS_SHARED_CREDENTIALS_FILE', fileWith(keys));
    const seen = new Set();
    listener.meddle = (call) => void seen.add(regionOf(call));
    s3.put('in', 'a');
    expect([await linesOf('in'), [...seen]]).toEqual([['a'], [region]]);
  },
);

test('a redirect to another region is followed once', async () => {
  let redirects = 0;
  listener.meddle = (call) => {
    if (regionOf(call) === 'eu-north-1') return undefined;
    redirects++;
    return { ...s3Error(301, 'PermanentRedirect'), headers: { 'x-amz-bucket-region': 'eu-north-1' } };
  };
  await save('out');
  expect([await linesOf('out'), redirects]).toEqual([['new'], 1]);
});

test('a public bucket is read with no credentials, or with s3.anonymous', async () => {
  s3.put('open/a', 'a');
  listener.meddle = ({ headers, key }) =>
    headers.authorization !== undefined || key === 'closed' ? s3Error(403, 'AccessDenied') : undefined;
  await expectFailure(linesOf('open'), 'IO_ERROR', '403');
  expect(await linesOf('open', { anonymous: true })).toEqual(['a']);

  vi.stubEnv('AWS_ACCESS_KEY_ID', undefined);
  const elsewhere = { region: 'eu-west-1' };
  expect(await linesOf('open', elsewhere)).toEqual(['a']);
  s3.put('closed', 'b');
  await expectFailure(linesOf('closed', elsewhere), 'IO_ERROR', 'unsigned, for lack of credentials');
  await expectFailure(save('out', {}, elsewhere), 'IO_ERROR', 'credentials');
  expect(s3.keys('out')).toEqual([]);
});

test("a directory bucket's listing of open uploads is not another job's files", async () => {
  listener.meddle = ({ op, url }, serve) => {
    const isOpen = [...s3.uploads.values()].some(({ key }) => key.startsWith('out/k=1/'));
    if (
      op !== 'list' ||
      url.searchParams.get('prefix') !== 'out/' ||
      !url.searchParams.has('delimiter') ||
      !isOpen
    )
      return undefined;
    const folder = '<CommonPrefixes><Prefix>out/k=1/</Prefix></CommonPrefixes>';
    return { body: String(serve().body).replace('</ListBucketResult>', `${folder}$&`) };
  };
  await write('json', [[{ k: 1, v: 2 }]], { path: 's3://bucket/out', partitionBy: ['k'] }, settingsWith());
  expect(s3.keys('out/k=1/').map((key) => String(s3.objects.get(key)!.bytes))).toEqual(['{"v":2}\n']);
});

test('an upload that a conflict has dropped is not completed again', async () => {
  let completions = 0;
  listener.meddle = ({ op }) =>
    op === 'complete' ? (completions++, s3Error(409, 'ConditionalRequestConflict')) : undefined;
  await expect(save('one.txt', { single: true })).rejects.toBeInstanceOf(UploadLost);
  expect([completions, s3.keys(), s3.uploads.size]).toEqual([1, [], 0]);
});
