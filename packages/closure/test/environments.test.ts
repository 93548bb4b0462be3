// Runs the cases in fixtures/project in every way that users run their programs. Each ships to a real thread.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { afterAll, expect, test } from 'vitest';
import { createProject } from './project.js';

const project = createProject();
afterAll(project.remove);

const sources = readdirSync(project.root).filter(
  (file) => file.endsWith('.mjs') && !/^worker|spec/.test(file),
);
const read = (file: string) => readFileSync(join(project.root, file), 'utf8');
const caseCount = sources.flatMap((file) => read(file).match(/^check\(/gm) ?? []).length;

async function expectAllToPass(name: string, args: string[], env = {}) {
  await project.node(args, { env: { ...env, OUTCOMES: `${name}.json` } });
  const outcomes = Object.entries(JSON.parse(read(`${name}.json`)));
  expect(outcomes.filter(([, outcome]) => outcome !== 'ok').map((failure) => failure.join('\n'))).toEqual([]);
  expect(outcomes).toHaveLength(caseCount);
}

/** The same sources in a folder of their own, with another extension. */
function copyAs(folder: string, extension: string, type: string, importedAs = '.js') {
  mkdirSync(join(project.root, folder));
  writeFileSync(join(project.root, folder, 'package.json'), JSON.stringify({ type }));
  for (const file of sources) {
    const text = read(file).replace(/(from |import )('\.\/\w+)\.mjs'/g, `$1$2${importedAs}'`);
    writeFileSync(join(project.root, folder, file.replace('.mjs', extension)), text);
  }
}

test('node, ES modules', () => expectAllToPass('esm', ['main.mjs']));

test('node, CommonJS', () => {
  copyAs('cjs', '.js', 'commonjs');
  const entryPoints = sources.map((file) => join(project.root, 'cjs', file.replace('.mjs', '.js')));
  buildSync({
    entryPoints,
    outdir: join(project.root, 'cjs'),
    allowOverwrite: true,
    format: 'cjs',
    platform: 'node',
    logLevel: 'error',
  });
  return expectAllToPass('cjs', ['cjs/main.js']);
});

test.each(['module', 'commonjs'])('tsx, with type %s', (type) => {
  copyAs(`tsx-${type}`, '.ts', type);
  return expectAllToPass(`tsx-${type}`, ['--import', 'tsx', `tsx-${type}/main.ts`]);
});

test.runIf('typescript' in process.features && process.features.typescript)("Node's type stripping", () => {
  copyAs('stripped', '.ts', 'module', '.ts');
  return expectAllToPass('stripped', ['stripped/main.ts']);
});

test.each([false, true])('vitest, with coverage %s', (coverage) => {
  const config = 'export default { test: { server: { deps: { external: [/\\/dist\\//] } } } };';
  writeFileSync(join(project.root, 'vitest.config.js'), config);
  const args = ['node_modules/vitest/vitest.mjs', 'run', 'cases.spec.mjs', `--coverage.enabled=${coverage}`];
  return expectAllToPass(`vitest-${coverage}`, args);
});

test('a minified bundle', () => {
  const outfile = join(project.root, 'out/bundle.mjs');
  const entryPoints = [join(project.root, 'main.mjs')];
  buildSync({
    entryPoints,
    outfile,
    bundle: true,
    minify: true,
    format: 'esm',
    platform: 'node',
    packages: 'external',
    logLevel: 'error',
  });
  return expectAllToPass('bundle', [outfile], { MINIFIED: '1' });
});
