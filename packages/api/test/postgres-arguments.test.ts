import { expect, test } from 'vitest';
import { postgresSink, postgresSource } from '../src/postgres/arguments.js';

const origin = { operation: 'postgres', callSite: 'job.ts:1:1' };
const URL = 'postgres://app:hunter2@localhost/shop';

test.each([
  ['postgres://app:hunter2/more@localhost/shop', { table: 't' }, 'encodeURIComponent'],
  ['postgres://app:12#hunter2@localhost/shop', { table: 't' }, 'encodeURIComponent'],
  ['host=localhost password=hunter2', { table: 't' }, 'url must be'],
  [{ url: URL, table: 't' }, undefined, 'its type is object'],
  [URL, URL, 'options must be an object'],
  [URL, { table: 't', password: 'hunter2' }, 'but got "password"'],
])('%o with %o is refused, and its password is not shown', (url, options, message) => {
  for (const check of [postgresSource, postgresSink]) {
    expect(() => check(origin, url as never, options as never)).toThrow(message);
    expect(() => check(origin, url as never, options as never)).not.toThrow('hunter2');
  }
});

test.each([
  [{}, 'either table or query'],
  [{ table: 't', query: 'SELECT 1' }, 'either table or query'],
  [{ table: 't\0' }, 'table must be'],
  [{ table: 't', params: [] }, 'params needs query'],
  [{ query: 'SELECT $1', params: [[1, undefined]] }, 'params[0][1] must be'],
  [{ query: 'SELECT $1', params: [new Date(NaN)] }, 'params[0] must be'],
  [{ table: 't', numPartitions: 0 }, 'partition count'],
])('reading with %o is refused', (options, message) => {
  expect(() => postgresSource(origin, URL, options)).toThrow(message);
});

test('saving needs a table, and a key is a list', () => {
  expect(() => postgresSink(origin, URL, {} as never)).toThrow('table must be');
  expect(() => postgresSink(origin, URL, { table: 't', key: 'id' as never })).toThrow('key must be an array');
});

test('params become text that no time zone affects', () => {
  const params = [new Date(0), new Date('-000001-02-03'), 2n ** 64n, [['a"\\', null]], Uint8Array.of(1, 255)];
  expect(postgresSource(origin, URL, { query: 'SELECT', params }).params).toEqual([
    '1970-01-01T00:00:00.000Z',
    '0002-02-03T00:00:00.000Z BC',
    '18446744073709551616',
    String.raw`{{"a\"\\",NULL}}`,
    String.raw`\x01ff`,
  ]);
});
