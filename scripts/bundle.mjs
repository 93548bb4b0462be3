// The root's `prepare` script. npm installs a git URL from the repository's root, and cannot resolve
// `workspace:` dependencies. So the root is named tsrdd and exports bundle/: the real package, built, with the
// other packages and their locked dependencies inside it.
import { execFileSync } from 'node:child_process';
import { readFileSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { ROOT } from './workspace.mjs';

const { packageManager } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
const { npm_execpath: client = '', _PACOTE_NO_PREPARE_: beforePacking } = process.env;

function pnpm(...args) {
  // The flags of the user's own install, such as --global or --omit=dev, are not meant for this build.
  const inherited = Object.entries(process.env).filter(
    ([name]) =>
      !/^(NODE_ENV|npm_config_(global|location|omit|production|only|dry_run|workspaces?))$/i.test(name),
  );
  const env = { ...Object.fromEntries(inherited), CI: 'true', TURBO_TELEMETRY_DISABLED: '1' };
  execFileSync(process.execPath, [client, 'exec', '--yes', '--', packageManager, ...args], {
    cwd: ROOT,
    env,
    stdio: ['ignore', process.stderr, process.stderr],
  });
}

// pnpm runs this script on every install in a working copy, and npm runs it once more than it needs to.
if (basename(client) === 'npm-cli.js' && !beforePacking) {
  rmSync(join(ROOT, 'bundle'), { recursive: true, force: true });
  pnpm('install', '--frozen-lockfile', '--prefer-offline');
  pnpm('exec', 'turbo', 'run', 'build', '--filter=./packages/*', '--output-logs=errors-only');
  // npm's tarballs hold neither symbolic nor hard links.
  const layout = ['node-linker=hoisted', 'inject-workspace-packages=true', 'package-import-method=copy'];
  const flags = layout.map((setting) => `--config.${setting}`);
  pnpm('--filter=./packages/tsrdd', 'deploy', '--prod', '--prefer-offline', ...flags, 'bundle');
  // valibot's optional peer: the workspace has it, and nothing needs it at run time.
  for (const name of ['typescript', '@typescript'])
    rmSync(join(ROOT, 'bundle/node_modules', name), { recursive: true, force: true });
}
