import { execFile } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

const here = dirname(fileURLToPath(import.meta.url));
const repository = join(here, '../../..');

/** A user's project in a temporary folder: packages in pnpm's strict layout, and tsrdd linked from the workspace. */
export function createProject() {
  const root = realpathSync(mkdtempSync(join(tmpdir(), 'tsrdd-closure-')));
  cpSync(join(here, 'fixtures/project'), root, { recursive: true });
  const link = (target: string, path: string) => {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    symlinkSync(target, join(root, path));
  };
  const packageRoot = (name: string) => join(root, `node_modules/.pnpm/${name}@1.0.0/node_modules/${name}`);
  for (const name of ['cjs-lib', 'esm-lib', 'inner-dep']) {
    cpSync(join(here, 'fixtures/packages', name), packageRoot(name), { recursive: true });
  }
  link(packageRoot('inner-dep'), 'node_modules/.pnpm/cjs-lib@1.0.0/node_modules/inner-dep');
  for (const name of ['cjs-lib', 'esm-lib']) link(packageRoot(name), `node_modules/${name}`);
  for (const name of ['api', 'closure'])
    link(join(repository, 'packages', name), `node_modules/@tsrdd/${name}`);
  for (const name of ['tsx', 'vitest']) link(join(repository, 'node_modules', name), `node_modules/${name}`);
  link(join(here, '../node_modules/@vitest/coverage-v8'), 'node_modules/@vitest/coverage-v8');

  return {
    root,
    packageRoot,
    /** Runs Node in the project. `input` goes to its standard input. */
    node(args: string[], { env = {}, input = '' } = {}) {
      const running = promisify(execFile)(process.execPath, args, {
        cwd: root,
        env: { PATH: process.env.PATH, ...env },
      });
      running.child.stdin!.end(input);
      return running;
    },
    remove: () => rmSync(root, { recursive: true, force: true }),
  };
}
