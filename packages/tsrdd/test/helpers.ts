import { spawn } from 'node:child_process';
import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { onTestFinished } from 'vitest';

const PACKAGE = dirname(import.meta.dirname);
export const TSRDD = join(PACKAGE, 'bin/tsrdd.js');
export const TSX = join(PACKAGE, 'node_modules/tsx/dist/cli.mjs');

/** A user's project, with tsrdd installed, that lasts for the current test. Objects are written as JSON. */
export function project(files: Record<string, string | Uint8Array | object> = {}) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'tsrdd-project-')));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(PACKAGE, join(folder, 'node_modules/tsrdd'));
  for (const [name, content] of Object.entries({ 'package.json': { type: 'module' }, ...files })) {
    const raw = typeof content === 'string' || content instanceof Uint8Array;
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), raw ? content : JSON.stringify(content));
  }
  return folder;
}

/** Starts Node with none of the settings of the test run. */
export function start(cwd: string, args: string[], variables: Record<string, string> = {}) {
  const child = spawn(process.execPath, args, { cwd, env: { PATH: process.env.PATH, ...variables } });
  onTestFinished(() => void child.kill('SIGKILL'));
  const output = { stdout: '', stderr: '' };
  child.stdout.setEncoding('utf8').on('data', (text) => (output.stdout += text));
  child.stderr.setEncoding('utf8').on('data', (text) => (output.stderr += text));
  const ended = new Promise<typeof output & { status: number | string | null }>((resolve) =>
    child.on('close', (code, signal) => resolve({ ...output, status: code ?? signal })),
  );
  return { child, output, ended };
}

export function node(cwd: string, args: string[], variables?: Record<string, string>, input = '') {
  const { child, ended } = start(cwd, args, variables);
  child.stdin.end(input || undefined);
  return ended;
}
