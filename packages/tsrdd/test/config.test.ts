import { readFileSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { loadBackend } from '../dist/backends/load.js';
import { OPTIONS, variableOf } from '../dist/config/options.js';
import { resolveChoices, settingsOf } from '../dist/config/resolve.js';
import { project } from './helpers.js';

const JSON_FILE = 'tsrdd.config.json';
const MB = 2 ** 20;

async function settings(options: unknown, variables = {}, cwd = project()) {
  return settingsOf(await resolveChoices(options, variables, cwd));
}

async function refusal(attempt: Promise<unknown>, cwd = '<none>') {
  const error = await attempt.then(
    () => expect.unreachable('it was accepted'),
    (reason) => reason,
  );
  expect(error).toMatchObject({ name: 'TsrddError', code: 'INVALID_CONFIG' });
  return error.message.replaceAll(cwd, '.');
}

test('defaults', async () => {
  expect(await settings(undefined)).toMatchObject({
    backend: 'threads',
    workers: availableParallelism(),
    parallelism: 16,
    memory: 1024 * MB,
    maxResultSize: 1024 * MB,
    maxRecordSize: 256 * MB,
    maxLineLength: 256 * MB,
    maxClosureSize: 64 * MB,
    maxDepth: 1000,
    workerTimeout: 60_000,
    maxTaskAttempts: 4,
    retryUserErrors: false,
    speculation: false,
    executors: [],
    tempDir: tmpdir(),
  });
});

test('options override variables, which override the environment, which overrides the file', async () => {
  const cwd = project({
    [JSON_FILE]: {
      workers: 1,
      parallelism: 1,
      maxDepth: 1,
      maxTaskAttempts: 1,
      environments: { test: { workers: 2, parallelism: 2, maxDepth: 2 }, other: { maxTaskAttempts: 9 } },
    },
  });
  const variables = { NODE_ENV: 'test', TSRDD_WORKERS: '3', TSRDD_PARALLELISM: '3', TSRDD_MAX_DEPTH: '' };
  expect(await resolveChoices({ workers: 4, parallelism: undefined }, variables, cwd)).toMatchObject({
    workers: { value: 4, source: 'createContext()' },
    parallelism: { value: 3, source: 'TSRDD_PARALLELISM' },
    maxDepth: { value: 2, source: `${join(cwd, JSON_FILE)} (environments.test)` },
    maxTaskAttempts: { value: 1, source: join(cwd, JSON_FILE) },
    memory: { source: 'default' },
  });
});

test('TSRDD_ENV overrides NODE_ENV, and only it must name a section', async () => {
  const cwd = project({
    [JSON_FILE]: { environments: { test: { workers: 7 }, production: { workers: 8 } } },
  });
  expect((await settings({}, { TSRDD_ENV: 'production', NODE_ENV: 'test' }, cwd)).workers).toBe(8);
  expect((await settings({}, { NODE_ENV: 'constructor' }, cwd)).workers).toBe(availableParallelism());
  expect(await refusal(settings({}, { TSRDD_ENV: 'prod' }, cwd), cwd)).toBe(
    'TSRDD_ENV is "prod", but ./tsrdd.config.json has no such environment. The nearest valid name is "production".',
  );
});

test.each([
  ['memory', '256MB', 256 * MB],
  ['memory', '1.5 gb', 1536 * MB],
  ['memory', '2MiB', 2 * MB],
  ['memory', '4g', 4096 * MB],
  ['memory', '1000', 1000],
  ['workerTimeout', '1.5s', 1500],
  ['workerTimeout', '2m', 120_000],
  ['workerTimeout', '250ms', 250],
  ['speculation', 'TRUE', true],
  ['progress', '0', false],
  ['token', '0123', '0123'],
  ['executors', 'ws://a:1, wss://b:2,', ['ws://a:1', 'wss://b:2']],
  ['backendOptions', '{"a":[1]}', { a: [1] }],
])('the variable for %s may be %j', async (name, text, value) => {
  expect(await settings(undefined, { [variableOf(name)]: text })).toHaveProperty(name, value);
});

describe('the config file', () => {
  const utf16 = Buffer.from('\ufeff{ "workers": 7 }', 'utf16le');
  test.each([
    ['tsrdd.config.mjs', 'export default { workers: await 7 };', {}],
    ['tsrdd.config.js', 'module.exports = { workers: 7 };', {}],
    [JSON_FILE, '\ufeff{\r\n  // Leave one core free\r\n  "workers": 7,\r\n}\r\n', {}],
    [JSON_FILE, utf16, {}],
    [JSON_FILE, Buffer.from(utf16).swap16(), {}],
  ])('may be %s (%#)', async (name, content, manifest) => {
    const cwd = project({ [name]: content, 'package.json': manifest });
    expect((await settings(undefined, {}, cwd)).workers).toBe(7);
  });

  test('is found from a subfolder, and its paths start from its own', async () => {
    const root = project({ [JSON_FILE]: { report: 'run.html' }, 'a/b/job.js': '', 'other/package.json': {} });
    expect(await settings({ tempDir: 'tmp' }, {}, join(root, 'a/b'))).toMatchObject({
      report: join(root, 'run.html'),
      tempDir: join(root, 'a/b/tmp'),
    });
    expect((await settings({}, {}, join(root, 'other'))).report).toBeUndefined();
  });

  test('may be named by TSRDD_CONFIG', async () => {
    const cwd = project({ [JSON_FILE]: { workers: 6 }, 'ci.json': { workers: 7 } });
    expect((await settings({}, { TSRDD_CONFIG: 'ci.json' }, cwd)).workers).toBe(7);
    expect(await refusal(settings({}, { TSRDD_CONFIG: 'no.json' }, cwd), cwd)).toBe(
      'TSRDD_CONFIG names ./no.json, which does not exist.',
    );
  });

  test.each([
    [
      JSON_FILE,
      '{\n  "token": "hunter2"\n  "workers": 2 }',
      'Cannot read ./tsrdd.config.json: comma expected at line 3, column 3.',
    ],
    [JSON_FILE, '', 'Cannot read ./tsrdd.config.json: value expected at line 1, column 1.'],
    [JSON_FILE, '[]', 'The options in ./tsrdd.config.json must be an object, but got [].'],
    [
      JSON_FILE,
      '{ "environment": {} }',
      'Unknown option "environment" in ./tsrdd.config.json. The nearest valid name is "environments".',
    ],
    [
      JSON_FILE,
      '{ "environments": ["test"] }',
      '"environments" in ./tsrdd.config.json must be an object, but got ["test"].',
    ],
    [
      JSON_FILE,
      '{ "environments": { "unused": { "bakend": "sync" } } }',
      'Unknown option "bakend" in ./tsrdd.config.json (environments.unused). The nearest valid name is "backend".',
    ],
    [
      'tsrdd.config.mjs',
      'export const workers = 2;',
      'Cannot read ./tsrdd.config.mjs: it has no default export.',
    ],
    ['tsrdd.config.mjs', 'throw new Error("no vault");', 'Cannot read ./tsrdd.config.mjs: no vault'],
  ])('%s holding %j is refused', async (name, content, message) => {
    const cwd = project({ [name]: content });
    expect(await refusal(settings(undefined, {}, cwd), cwd)).toBe(message);
  });
});

describe('an error names the key, the source and the fix', () => {
  test.each([
    [{ wrokers: 2 }, 'Unknown option "wrokers" in createContext(). The nearest valid name is "workers".'],
    [
      { attempts: 2 },
      'Unknown option "attempts" in createContext(). The nearest valid name is "maxTaskAttempts".',
    ],
    [
      { workers: 0 },
      'Option "workers" in createContext() must be a whole number from 1 to 1000000, but got 0.',
    ],
    [
      { memory: '1 parsec' },
      'Option "memory" in createContext() must be a positive number of bytes or a size such as "256MB", but got "1 parsec".',
    ],
    [
      { executors: ['http://me:pw@a'] },
      'Option "executors" in createContext() must be a list of ws:// or wss:// URLs, but got ["http://********@a"].',
    ],
    [
      { token: 1234 },
      'Option "token" in createContext() must be a string that is not empty, but got a value of type number.',
    ],
    ['sync', 'The options in createContext() must be an object, but got "sync".'],
  ])('%j', async (options, message) => {
    expect(await refusal(settings(options))).toBe(message);
  });

  test.each([
    { workers: 1.5 },
    { workers: '2' },
    { workers: null },
    { parallelism: NaN },
    { memory: -1 },
    { memory: '0MB' },
    { memory: Infinity },
    { workerTimeout: '30 days' },
    { workerTimeout: 2 ** 31 },
    { speculation: 'yes' },
    { executors: 'ws://a' },
    { backend: {} },
    { backend: '' },
    { backendOptions: [] },
    { toString: 1 },
  ])('%o', async (options) => {
    expect(await refusal(settings(options))).toContain(`"${Object.keys(options)[0]}" in createContext()`);
  });

  test('in a variable', async () => {
    expect(await refusal(settings({}, { TSRDD_SPECULATION: 'maybe' }))).toBe(
      'Option "speculation" in TSRDD_SPECULATION must be true or false, but got "maybe".',
    );
    expect(await refusal(settings({}, { TSRDD_WORKER: '2' }))).toBe(
      'Unknown variable TSRDD_WORKER in the environment. The nearest valid name is TSRDD_WORKERS.',
    );
    const unrelated = { TSRDD_SERVICE_HOST: 'a', TSRDD_PORT: 'tcp://a:7077', TSRDD_SAMPLES: '/a' };
    expect(await settings({}, unrelated)).toEqual(await settings({}));
  });
});

describe('a third-party backend', () => {
  const source = `{ name: 'mine', start() {} }`;
  const load = async (cwd: string, options = {}) =>
    loadBackend((await resolveChoices(options, {}, join(cwd, 'src'))).backend);

  test.each([
    ['./mine.mjs', { 'mine.mjs': `export default ${source};` }],
    [
      'lib/mine.cjs',
      { 'lib/mine.cjs': `exports.__esModule = true; exports.default = async () => (${source});` },
    ],
    [
      '@me/mine',
      {
        'node_modules/@me/mine/package.json': { type: 'module', exports: { import: './a.js' } },
        'node_modules/@me/mine/a.js': `export default () => (${source});`,
      },
    ],
  ])('loads from %s, beside the config file', async (backend, files) => {
    expect((await load(project({ ...files, [JSON_FILE]: { backend } }))).name).toBe('mine');
  });

  test('may be an instance, which is passed on as it is', async () => {
    const backend = new (class {
      name = 'mine';
      start() {}
    })();
    expect(await load(project(), { backend })).toBe(backend);
  });

  test.each([
    ['thread', 'Unknown backend "thread" in createContext(). The nearest valid name is "threads".'],
    ['cluster', 'The nearest valid name is "websocket-cluster".'],
    ['./absent.js', 'Option "backend" in createContext() names ./src/absent.js, which is not a file.'],
    ['./empty.js', 'its default export must be an object with a name and a start()'],
    [
      './broken.js',
      `Cannot load the backend "./broken.js" named in createContext(): Cannot find package 'absent'`,
    ],
  ])('%s is refused', async (backend, message) => {
    const cwd = project({ 'src/empty.js': 'export default {};', 'src/broken.js': `import 'absent';` });
    expect(await refusal(load(cwd, { backend }), cwd)).toContain(message);
  });
});

test('docs/configuration.md has a row for every option', () => {
  const page = readFileSync(join(import.meta.dirname, '../../../docs/configuration.md'), 'utf8');
  const firstCells = page.match(/^\| `.*?\|/gm)!.join();
  expect(Object.keys(OPTIONS).filter((name) => !firstCells.includes(`\`${name}\``))).toEqual([]);
});
