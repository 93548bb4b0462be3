import { TsrddError } from '@tsrdd/api';
import { afterEach, beforeAll, expect, test } from 'vitest';
import { originsOf } from '../src/fs/namenodes.js';
import { fileSystemFor } from '../src/fs/storage.js';
import { expectFailure, read, write } from './helpers.js';
import { HdfsServer, javaException, type HdfsCall } from './stores/hdfs-server.js';
import type { Listener } from './stores/loopback.js';

const hdfs = new HdfsServer();
hdfs.put('/in', 'a\nb\n');
let listener: Listener<HdfsCall>;

beforeAll(async () => {
  listener = await hdfs.open();
});
afterEach(() => void (listener.meddle = undefined));

const settingsWith = (more = {}) => ({ hdfs: { httpAddress: listener.origin, ...more } });

test('a namenode that is down or on standby is passed over, also when they change places', async () => {
  const [down, other] = [await hdfs.open(), await hdfs.open()];
  down.close();
  const settings = settingsWith({
    httpAddress: [down, other, listener].map(({ origin }) => origin).join(', '),
  });
  const standby = () => javaException('StandbyException');
  other.meddle = standby;
  expect(await read('text', 'hdfs:///in', {}, settings)).toEqual(['a', 'b']);
  [other.meddle, listener.meddle] = [undefined, standby];
  await write('text', [['c']], { path: 'hdfs:///failover' }, settings);
  expect(await read('text', `${listener.origin.replace('http', 'webhdfs')}/failover`, {}, settings)).toEqual([
    'c',
  ]);
});

test.each(['RetriableException', 'SafeModeException'])(
  'a %s at the datanode is waited out',
  async (exception) => {
    let left = 0;
    listener.meddle = ({ isData, path }) =>
      isData && path.includes('/part-') && left++ < 2 ? javaException(exception) : undefined;
    const large = 'x'.repeat(1_000_000);
    await write('text', [[large]], { path: `hdfs:///${exception}` }, settingsWith());
    expect(hdfs.inodes.get(`/${exception}/part-00000`)?.bytes?.length).toBe(large.length + 1);
  },
);

test('a delegation token goes with every request, in place of the user, and into no error', async () => {
  listener.meddle = ({ url: { searchParams } }) =>
    searchParams.get('delegation') === 'se+cret' && !searchParams.has('user.name')
      ? undefined
      : { status: 401 };
  const settings = settingsWith({ user: 'ann', delegationToken: 'se+cret' });
  await write('text', [['c']], { path: 'hdfs:///secured' }, settings);
  expect(await read('text', 'hdfs:///secured', {}, settings)).toEqual(['c']);
  const error = await read('text', 'hdfs:///in', {}, settingsWith({ delegationToken: 'expired' })).catch(
    (reason) => reason,
  );
  expect(error.message).toContain('hdfs.delegationToken');
  expect(error.message).not.toContain('expired');
});

test("an address with no port is followed by Hadoop's ports", () => {
  expect(originsOf('webhdfs://host/a', {})).toEqual(['http://host', 'http://host:9870', 'http://host:50070']);
  expect(originsOf('hdfs:///a', { httpAddress: 'https://host/gate' })[1]).toBe('https://host:9871/gate');
  expect(originsOf('webhdfs://host:80/a', {})).toEqual(['http://host:80']);
});

test.each([
  ['a wait between tries', () => javaException('RetriableException')],
  ['a request with no answer', () => new Promise<never>(() => {})],
])('cancelling ends %s', async (_, reply) => {
  let isCancelled = false;
  listener.meddle = () => ((isCancelled = true), reply());
  const checkCancelled = () => {
    if (isCancelled) throw new TsrddError('CANCELLED', 'enough');
  };
  const store = await fileSystemFor('hdfs:///in', settingsWith(), {}, { checkCancelled });
  await expectFailure(store.stat('hdfs:///in'), 'CANCELLED');
});
