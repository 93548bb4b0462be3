import { execFile } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';

const TSRDD = join(import.meta.dirname, '../..');
export const CLI = join(TSRDD, 'bin/tsrdd.js');
export const EXAMPLE_BACKEND = join(TSRDD, '../../examples/child-process-backend/backend.mjs');

/** A folder outside the repository, with these files, that can import tsrdd. */
export function projectWith(files: Record<string, string>): string {
  const folder = mkdtempSync(join(tmpdir(), 'tsrdd-project-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(TSRDD, join(folder, 'node_modules/tsrdd'));
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  return folder;
}

export function nodeIn(
  cwd: string,
  ...args: string[]
): Promise<{ code: unknown; stdout: string; stderr: string }> {
  return new Promise((resolve) => {
    execFile(process.execPath, args, { cwd }, (error, stdout, stderr) =>
      resolve({ code: error ? error.code : 0, stdout, stderr }),
    );
  });
}
