// Installs tsrdd as a user would, into new folders outside the repository.
import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { run, startPostgres } from '@tsrdd/interop';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { packages, ROOT } from '../workspace.mjs';

const { packageManager, devDependencies } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
const BACKENDS = ['sync', 'threads', 'websocket-cluster'];
const OUTPUT = '[[[0,20],[10,30]],["USER_ERROR","FILE_NOT_FOUND"],"{"]\n';

const scratch = mkdtempSync(join(tmpdir(), 'tsrdd-install-'));
const tarballs = Object.fromEntries(
  packages().map(({ manifest: { name, version } }) => [
    name,
    join(scratch, 'tarballs', `${name.replace('@', '').replace('/', '-')}-${version}.tgz`),
  ]),
);

/** Runs a command with nothing of this repository on its PATH or NODE_PATH. */
function runIn(cwd: string, [command, ...args]: string[], variables = {}) {
  const PATH = process.env
    .PATH!.split(':')
    .filter((folder) => !folder.startsWith(ROOT))
    .join(':');
  const inherited = Object.keys(process.env).filter((name) =>
    /^(NODE_PATH|NODE_ENV|VITEST|npm_config_(local_)?prefix)/.test(name),
  );
  const env = { ...Object.fromEntries(inherited.map((name) => [name, undefined])), PATH, ...variables };
  return run(command, args, { cwd, env });
}

const pnpm = (cwd: string, ...args: string[]) => runIn(cwd, ['npx', '--yes', packageManager, ...args]);
const npmInstall = (cwd: string, specs: string[]) =>
  runIn(cwd, ['npm', 'install', '--prefer-offline', '--no-audit', ...specs]);

/** A project as `npm init` makes it: not of type module. */
function newProject(name: string, manifest = {}) {
  const folder = join(scratch, name);
  mkdirSync(folder);
  cpSync(join(import.meta.dirname, 'fixtures'), folder, { recursive: true });
  cpSync(join(folder, 'typed.cts'), join(folder, 'typeless.ts'));
  writeFileSync(join(folder, 'package.json'), JSON.stringify({ name, ...manifest }, null, 2));
  return folder;
}

beforeAll(() => pnpm(ROOT, '-r', 'pack', '--pack-destination', join(scratch, 'tarballs')));
afterAll(() => rmSync(scratch, { recursive: true }));

describe('the tarballs', () => {
  const tool = (name: string) => join(ROOT, 'scripts/node_modules/.bin', name);

  test('are one for each package, all of one version', () => {
    const expected = Object.values(tarballs).map((path) => basename(path));
    expect(readdirSync(join(scratch, 'tarballs')).sort()).toEqual(expected.sort());
    expect(new Set(packages().map(({ manifest }) => manifest.version)).size).toBe(1);
  });

  test.each(Object.keys(tarballs))('%s passes publint and are-the-types-wrong', async (name) => {
    const [lint, types] = await Promise.all([
      run(tool('publint'), ['--strict', tarballs[name]]),
      run(tool('attw'), ['--profile', 'esm-only', '--no-definitely-typed', tarballs[name]]),
    ]);
    expect(lint).toContain('All good');
    expect(types).not.toContain('does not contain types');
  });
});

const INSTALLS: Record<string, () => Promise<string>> = {
  async 'npm, from git'() {
    const folder = newProject('git');
    await npmInstall(folder, [`git+${pathToFileURL(ROOT).href}`]);
    return folder;
  },
  async 'npm, from tarballs'() {
    const folder = newProject('tarballs-npm');
    await npmInstall(folder, Object.values(tarballs));
    return folder;
  },
  async 'pnpm, from tarballs, with nothing hoisted'() {
    const overrides = Object.fromEntries(
      Object.entries(tarballs).map(([name, path]) => [name, `file:${path}`]),
    );
    const folder = newProject('tarballs-pnpm', {
      dependencies: { tsrdd: overrides.tsrdd },
      pnpm: { overrides },
    });
    writeFileSync(join(folder, '.npmrc'), 'hoist=false\n');
    await pnpm(folder, 'install', '--prefer-offline', '--no-frozen-lockfile');
    return folder;
  },
};

describe('beside the tools of a CommonJS project', () => {
  let folder: string;
  beforeAll(async () => {
    folder = newProject('tools');
    const tools = [
      'jest@29',
      'esbuild@0.25',
      'typescript@5.9',
      `@types/node@${devDependencies['@types/node']}`,
    ];
    const libraries = ['dayjs@1', 'date-fns@4', 'lodash@4', 'zod@4'];
    await npmInstall(folder, [...Object.values(tarballs), ...tools, ...libraries]);
  });
  const tool = (name: string, ...args: string[]) => runIn(folder, [`node_modules/.bin/${name}`, ...args]);
  const bundle = (format: string, outfile: string, ...flags: string[]) =>
    tool(
      'esbuild',
      'bundled.mjs',
      '--bundle',
      '--platform=node',
      `--format=${format}`,
      `--outfile=${outfile}`,
      '--log-level=error',
      ...flags,
    );

  test('runs under jest', async () => {
    const { numPassedTests, success } = JSON.parse(
      await tool('jest', '--no-watchman', '--json', '--testRegex=jest\\.cjs$'),
    );
    expect([success, numPassedTests]).toEqual([true, 8]);
  });

  test.each([
    ['cjs', 'out/plain.cjs'],
    ['esm', 'out/small.mjs', '--minify'],
  ])('runs in a bundle of format %s', async (format, outfile, ...flags) => {
    await bundle(format, outfile, '--external:tsrdd', ...flags);
    expect(await runIn(folder, ['node', outfile])).toBe('redFox 00:00\n');
  });

  test.each([
    ['cjs', 'out/whole.cjs'],
    ['esm', 'out/whole.mjs'],
  ])('says to mark it external when a bundle of format %s holds it', async (format, outfile) => {
    await bundle(format, outfile);
    await expect(runIn(folder, ['node', outfile])).rejects.toThrow('Mark tsrdd as external');
  });

  test('compiles and runs with TypeScript 5 and module commonjs', async () => {
    const flags = [
      '--strict',
      '--esModuleInterop',
      '--target',
      'es2022',
      '--module',
      'commonjs',
      '--types',
      'node',
    ];
    await tool('tsc', ...flags, '--outDir', 'out', 'classic.ts');
    expect(await runIn(folder, ['node', 'out/classic.js'])).toBe('[["Wed",["Mi"]]]\n');
  });
});

describe.each(Object.keys(INSTALLS))('installed by %s', (way) => {
  let folder: string;
  beforeAll(async () => {
    folder = await INSTALLS[way]();
  });
  const tsrdd = (...args: string[]) => runIn(folder, ['npx', '--no', '--', 'tsrdd', ...args]);

  test('compiles nothing, and brings no SDK or compiler', () => {
    const files = readdirSync(join(folder, 'node_modules'), { recursive: true, encoding: 'utf8' });
    expect(files).toContain('tsrdd');
    expect(
      files.filter((path) =>
        /@aws-sdk\/|(^|\/)(typescript|pg)\/package\.json$|\/build\/Release\//.test(path),
      ),
    ).toEqual([]);
  });

  test.each(BACKENDS)('runs a program on %s', async (TSRDD_BACKEND) => {
    expect(await runIn(folder, ['node', 'import.mjs'], { TSRDD_BACKEND })).toBe(OUTPUT);
  });

  test.each(BACKENDS)('passes tsrdd conformance on %s', async (backend) => {
    await tsrdd('conformance', '-b', backend, '--level', 'core', '--json', 'result.json');
    const { passed, failed } = JSON.parse(readFileSync(join(folder, 'result.json'), 'utf8'));
    expect(failed).toBe(0);
    expect(passed).toBeGreaterThan(10);
  });

  test('works from CommonJS', async () => {
    expect(await runIn(folder, ['node', 'require.cjs'])).toBe(OUTPUT);
  });

  test.each(['typed.mts', 'typed.cts'])('runs %s with tsrdd run', async (file) => {
    expect(await tsrdd('run', file)).toBe(OUTPUT);
  });

  test('asks for pg, and then reaches Postgres with its oldest supported release', async () => {
    const server = await startPostgres();
    onTestFinished(() => server.stop());
    await run(server.psql, ['-X', server.url, '-c', 'CREATE TABLE numbers (n int PRIMARY KEY)']);
    const job = (TSRDD_BACKEND: string) =>
      runIn(folder, ['node', 'postgres.mjs'], { TSRDD_BACKEND, DATABASE_URL: server.url });
    expect(await job('sync')).toMatch(/^MODULE_UNAVAILABLE .*npm install pg/);
    await (way.startsWith('pnpm')
      ? pnpm(folder, 'add', '--prefer-offline', 'pg@8.16.3')
      : npmInstall(folder, ['pg@8.16.3']));
    for (const backend of BACKENDS) expect(await job(backend)).toBe('[{"n":1},{"n":2}]\n');
  });

  describe('with tools of its own', () => {
    beforeAll(async () => {
      const tools = ['tsx', 'vitest', 'typescript', '@types/node'].map(
        (name) => `${name}@${devDependencies[name]}`,
      );
      await (way.startsWith('pnpm')
        ? pnpm(folder, 'add', '--prefer-offline', ...tools)
        : npmInstall(folder, tools));
    });

    test.each(['typed.mts', 'typed.cts', 'typeless.ts'])('runs %s under tsx', async (file) => {
      expect(await runIn(folder, ['node_modules/.bin/tsx', file])).toBe(OUTPUT);
    });

    test('runs under vitest', async () => {
      expect(await runIn(folder, ['node_modules/.bin/vitest', 'run'], { NO_COLOR: '1' })).toMatch(
        /Tests +1 passed/,
      );
    });

    test('has types that check', async () => {
      expect(await runIn(folder, ['node_modules/.bin/tsc'])).toBe('');
    });
  });
});
