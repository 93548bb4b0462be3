import { brotliCompressSync, deflateRawSync, deflateSync, gzipSync } from 'node:zlib';
import { beforeAll, expect, test } from 'vitest';
import { expectFailure, read, write } from './helpers.js';
import { plan, readPlanned } from './stores/planning.js';
import { openListener, ranged, type Call, type Reply } from './stores/loopback.js';

const LINES = Array.from({ length: 20_000 }, (_, i) => `line ${i}`);
const TEXT = Buffer.from(LINES.join('\n'));
/** More than travels with a task. */
const LARGE = Buffer.from(`${'x'.repeat(99_999)}\n`.repeat(50));

let serve: (call: Call) => Reply;
let origin: string;

beforeAll(async () => {
  ({ origin } = await openListener(
    (call) => call,
    (call) => serve(call),
  ));
});

const inRanges = ({ headers }: Call) => ranged(TEXT, headers.range, { etag: '"1"' });

test('a file is split where the server offers ranges, and a cut body resumes', async () => {
  serve = (call) => ({ ...inRanges(call), stop: { after: 30_000, by: 'cut' } });
  const planned = await plan('text', `${origin}/a`);
  expect([planned.splits.length, await readPlanned(planned)]).toEqual([4, LINES]);
});

test.each<[string, Reply]>([
  ['no ranges', { body: TEXT }],
  ['no length', { body: TEXT, isChunked: true }],
  ['gzip encoding', { body: gzipSync(TEXT), headers: { 'content-encoding': 'gzip' } }],
  [
    'brotli encoding',
    { body: brotliCompressSync(TEXT, { params: { 1: 1 } }), headers: { 'content-encoding': 'br' } },
  ],
])('a small file with %s is fetched once', async (_, reply) => {
  let requests = 0;
  serve = () => (requests++, reply);
  const planned = await plan('text', `${origin}/a`);
  expect([planned.splits.length, await readPlanned(planned), requests]).toEqual([1, LINES, 1]);
});

test.each([
  ['nothing', { isChunked: true }],
  ['a time', { headers: { 'last-modified': 'Mon, 01 Jan 2024 00:00:00 GMT' } }],
])(
  'a large file with no ranges, of which the server tells %s, survives a cut but not a change',
  async (_, about) => {
    serve = () => ({ body: LARGE, ...about });
    const planned = await plan('text', `${origin}/a`);
    let requests = 0;
    serve = () => ({
      body: LARGE,
      ...about,
      stop: requests++ === 1 ? { after: 4_500_000, by: 'cut' } : undefined,
    });
    expect([planned.splits.length, (await readPlanned(planned)).length]).toEqual([1, 50]);
    serve = () => ({ body: Buffer.from(LARGE).fill('y', 4_600_010, 4_600_020) });
    await expectFailure(readPlanned(planned), 'IO_ERROR', 'has changed');
  },
);

test('an append is read to the listed length, and a new version is an error', async () => {
  serve = inRanges;
  const planned = await plan('text', `${origin}/a`);
  serve = ({ headers }) => ranged(Buffer.concat([TEXT, TEXT]), headers.range, { etag: '"2"' });
  expect(await readPlanned(planned)).toEqual(LINES);
  serve = ({ headers }) => ranged(TEXT, headers.range, { etag: '"3"' });
  await expectFailure(readPlanned(planned), 'IO_ERROR', 'has changed');
});

test('an address is sent as written, through redirects, and its query stays out of paths and errors', async () => {
  const packed = gzipSync('a\n');
  serve = ({ url, headers }) => {
    if (url.search !== '?key=secret,*&to=a//b') return { status: 403 };
    if (url.pathname === '/x//a.gz') return { status: 302, headers: { location: `/moved${url.search}` } };
    return ranged(packed, headers.range, { 'content-encoding': 'gzip' });
  };
  expect(await read('wholeText', `${origin}/x//a.gz?key=secret,*&to=a//b`)).toEqual([
    [`${origin}/x//a.gz`, 'a\n'],
  ]);
  await expectFailure(
    read('text', `${origin}/a?key=wrong`),
    'IO_ERROR',
    `${origin}/a: the server answered HTTP 403`,
  );
});

test("a table's neighbours are not asked for", async () => {
  const asked = new Set<string>();
  serve = ({ path }) => (asked.add(path), { body: 'a,b\n1,2\n' });
  expect([await read('csv', `${origin}/x/t.csv`), [...asked]]).toEqual([[{ a: '1', b: '2' }], ['/x/t.csv']]);
});

test('an empty file, a missing one, a busy server and a loop', async () => {
  serve = ({ headers }) => ranged(Buffer.alloc(0), headers.range);
  expect(await read('text', `${origin}/a`)).toEqual([]);
  serve = () => ({ status: 404 });
  await expectFailure(read('text', `${origin}/a`), 'FILE_NOT_FOUND', '404');
  let requests = 0;
  serve = () => (requests++ === 0 ? { status: 429, headers: { 'retry-after': 0 } } : { body: 'a' });
  expect(await read('text', `${origin}/a`)).toEqual(['a']);
  serve = () => ({ status: 307, headers: { location: '/a' } });
  await expectFailure(read('text', `${origin}/a`), 'IO_ERROR', 'redirects too often');
});

test('it cannot be written, and a registered file system wins', async () => {
  await expectFailure(write('text', [['a']], { path: `${origin}/a` }), 'INVALID_ARGUMENT', 'only be read');
  const http = {
    stat: async (path) => (path.endsWith('/a') ? { path, size: 4, isDirectory: false } : undefined),
    read: () => [Buffer.from('mine')],
  };
  expect(await read('text', `${origin}/a`, { fileSystems: { http } })).toEqual(['mine']);
});

const SMALL = Buffer.from('a\nb\n');

test.each([
  ['aws-chunked', SMALL],
  ['UTF-8', SMALL],
  ['gzip, aws-chunked', gzipSync(SMALL)],
  ['X-Gzip,br', brotliCompressSync(gzipSync(SMALL))],
  ['deflate', deflateSync(SMALL)],
  ['deflate', deflateRawSync(SMALL)],
])('the Content-Encoding %s is undone', async (label, body) => {
  serve = ({ headers }) => ranged(body, headers.range, { 'content-encoding': label });
  expect(await read('text', `${origin}/a`)).toEqual(['a', 'b']);
});

test('an empty body needs no decoding, but a cut one or an unknown compression is an error', async () => {
  const labelled = (label: string, body: Buffer) => {
    serve = () => ({ body, headers: { 'content-encoding': label } });
    return read('text', `${origin}/a`);
  };
  expect(await labelled('gzip', Buffer.alloc(0))).toEqual([]);
  await expectFailure(labelled('gzip', gzipSync(SMALL).subarray(0, -4)), 'IO_ERROR');
  await expectFailure(labelled('compress', SMALL), 'IO_ERROR', 'compress');
});

test.each<[string, (call: Call) => Reply | undefined]>([
  ['refuses ranges', ({ headers }) => (headers.range ? { status: 501 } : undefined)],
  [
    'does not say which range it sends',
    ({ headers }) => (headers.range ? { status: 206, body: 'a' } : undefined),
  ],
  ['wants an Accept', ({ headers }) => (headers.accept ? undefined : { status: 406 })],
  ['is a proxy', () => ({ status: 203, body: SMALL })],
  [
    'redirects in UTF-8',
    ({ path }) =>
      path === '/日é'
        ? undefined
        : { status: 302, headers: { location: Buffer.from('/日é').toString('latin1') } },
  ],
])('a server that %s is read', async (_, quirk) => {
  serve = (call) => quirk(call) ?? { body: SMALL };
  expect(await read('text', `${origin}/a`)).toEqual(['a', 'b']);
});
