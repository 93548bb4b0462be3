import { afterEach, beforeAll, expect, test } from 'vitest';
import { expectFailure, read, write } from './helpers.js';
import { plan, readPlanned } from './stores/planning.js';
import type { Listener } from './stores/loopback.js';
import { s3Error, S3Server, type S3Call } from './stores/s3-server.js';

const s3 = new S3Server();
let listener: Listener<S3Call>;
let settings: object;

beforeAll(async () => {
  listener = await s3.open();
  settings = { s3: { endpoint: listener.origin } };
});

afterEach(() => {
  listener.meddle = undefined;
  s3.conditions = 'kept';
  s3.objects.clear();
});

const linesOf = (key: string, more = {}) => read('text', `s3://bucket/${key}`, {}, { ...settings, ...more });
const save = (lines: string[], options = {}) =>
  write(
    'text',
    lines.map((line) => [line]),
    { path: 's3://bucket/out', ...options },
    settings,
  );
const SAVED = ['out/_SUCCESS', 'out/_tsrdd.json', 'out/part-00000'];

/** Meddles with the first `times` calls of one kind. */
function meddleWith(op: string, times: number, meddle: NonNullable<typeof listener.meddle>) {
  let met = 0;
  listener.meddle = (call, serve) => (call.op === op && met++ < times ? meddle(call, serve) : undefined);
  return () => met;
}

test('an empty page is not the end of a listing', async () => {
  s3.put('out/mine', 'kept');
  const body =
    '<ListBucketResult><IsTruncated>true</IsTruncated><NextContinuationToken>!</NextContinuationToken></ListBucketResult>';
  listener.meddle = ({ op, url }) =>
    op === 'list' && !url.searchParams.has('continuation-token') ? { body } : undefined;
  await expectFailure(save(['new']), 'OUTPUT_EXISTS');
  expect(await linesOf('out')).toEqual(['kept']);
  listener.meddle = ({ op }) => (op === 'list' ? { body: body.replace(/<Next.*Token>/, '') } : undefined);
  await expectFailure(linesOf('out'), 'IO_ERROR', 'cut short');
});

test('markers of directories are not files, and odd keys are read and replaced', async () => {
  for (const marker of ['out', 'out/', 'out/gone_$folder$']) s3.put(marker, '');
  const odd = ['out//doubled', 'out/a b+c', 'out/line\rbreak'];
  for (const [i, key] of odd.entries()) s3.put(key, `${i}`);
  expect(await linesOf('out')).toEqual(['0', '1', '2']);
  await save(['new'], { overwrite: true });
  expect(s3.keys()).toEqual(['out', 'out/', ...SAVED]);
});

test.each(['kept', 'ignored'] as const)(
  'a replaced object is an error where conditions are %s',
  async (conditions) => {
    s3.conditions = conditions;
    s3.put('in', 'old\n');
    const planned = await plan('text', 's3://bucket/in', {}, settings);
    s3.put('in', 'new\n');
    await expectFailure(readPlanned(planned), 'IO_ERROR', 'has changed');
  },
);

test.each(['cut', 'stall'] as const)('a body that stops by a %s resumes at its offset', async (by) => {
  const lines = Array.from({ length: 2000 }, (_, i) => `line ${i}`);
  s3.put('in', lines.join('\n'));
  const ranges: unknown[] = [];
  meddleWith(
    'get',
    Infinity,
    ({ headers }, serve) => (ranges.push(headers.range), { ...serve(), stop: { after: 10_000, by } }),
  );
  expect(await linesOf('in', { stallTimeout: 400 })).toEqual(lines);
  expect(ranges).toContain('bytes=10000-18888');
});

test('throttling is waited out, for as long as retryTimeout says, and a refusal is not', async () => {
  s3.put('in', 'a');
  meddleWith('head', 2, () => s3Error(503, 'SlowDown'));
  expect(await linesOf('in')).toEqual(['a']);
  meddleWith('get', Infinity, () => s3Error(503, 'SlowDown'));
  await expectFailure(linesOf('in', { retryTimeout: 150 }), 'IO_ERROR', 'SlowDown', 'tried');
  const count = meddleWith('get', Infinity, () => s3Error(403, 'AccessDenied'));
  await expectFailure(linesOf('in'), 'IO_ERROR', 'AccessDenied');
  expect(count()).toBe(1);
});

test.each([
  ['an error', { ...s3Error(200, 'InternalError') }],
  ['nothing', { body: ' ' }],
])('a 200 that holds %s does not complete an upload', async (_, reply) => {
  meddleWith('complete', 2, () => reply);
  await save(['new']);
  expect([s3.keys(), await linesOf('out')]).toEqual([SAVED, ['new']]);
});

test('a key that a 200 failed to delete is tried again, or reported', async () => {
  const body =
    '<DeleteResult><Error><Key>out/part-00001</Key><Code>InternalError</Code></Error></DeleteResult>';
  await save(['a', 'b', 'c']);
  meddleWith('deleteMany', 1, () => ({ body }));
  await save(['new'], { overwrite: true });
  expect(s3.keys()).toEqual(SAVED);

  await save(['a', 'b', 'c'], { overwrite: true });
  listener.meddle = ({ op, key }) =>
    op === 'deleteMany'
      ? { body }
      : op === 'delete' && key === 'out/part-00001'
        ? s3Error(403, 'AccessDenied')
        : undefined;
  await expectFailure(save(['new'], { overwrite: true }), 'IO_ERROR', 'out/part-00001', 'whole new contents');
  expect(await linesOf('out')).toEqual(['new']);
});

test('an interrupted commit is undone even after a lifecycle rule has aborted its uploads', async () => {
  await save(['a', 'b']);
  let isDown = false;
  listener.meddle = ({ op, key }) => {
    isDown ||= op === 'complete' && key === 'out/part-00001';
    return isDown ? s3Error(403, 'AccessDenied') : undefined;
  };
  await expectFailure(save(['c', 'd'], { overwrite: true }), 'IO_ERROR', 'Nothing is lost');
  listener.meddle = undefined;
  s3.uploads.clear();
  expect([await linesOf('out'), await linesOf('out/part-00000')]).toEqual([['a', 'b'], ['a']]);
  await expectFailure(save(['e']), 'OUTPUT_EXISTS');
  expect([s3.keys(), await linesOf('out')]).toEqual([
    [...SAVED, 'out/part-00001'],
    ['a', 'b'],
  ]);
});
