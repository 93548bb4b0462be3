// Closure capture reads V8's internals, and Node's loaders change too, so these tests run on each supported Node.
import { spawnSync } from 'node:child_process';
import { ROOT } from './workspace.mjs';

const VERSIONS = ['20', '22', '24'];
const TESTS = [
  'packages/closure',
  'packages/tsrdd/test/cli.test.ts',
  'packages/tsrdd/test/shell.test.ts',
  'packages/tsrdd/test/first-program.test.ts',
];

function runOn(version, ...args) {
  const options = { cwd: ROOT, stdio: 'inherit', shell: process.platform === 'win32' };
  return (
    spawnSync('npx', ['--yes', `--package=node@${version}`, '--', 'node', ...args], options).status === 0
  );
}

const failed = VERSIONS.filter(
  (version) =>
    !(runOn(version, '--version') && runOn(version, 'node_modules/vitest/vitest.mjs', 'run', ...TESTS)),
);
for (const version of VERSIONS)
  console.log(`Node ${version}: ${failed.includes(version) ? 'failed' : 'passed'}`);
if (failed.length > 0) process.exitCode = 1;
