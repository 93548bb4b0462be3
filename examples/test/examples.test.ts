import { execFile } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, parse } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';

const folder = dirname(import.meta.dirname);
const tsrdd = join(folder, 'node_modules/tsrdd/bin/tsrdd.js');
const programs = readdirSync(folder).filter((name) => /\.(ts|mjs)$/.test(name));

test.each(programs)('%s prints what is expected', async (program) => {
  const args = program.endsWith('.ts') ? [tsrdd, 'run', program] : [program, '../LICENSE'];
  const { stdout, stderr } = await promisify(execFile)(process.execPath, args, { cwd: folder });
  expect(stdout).toBe(readFileSync(join(folder, 'expected', `${parse(program).name}.txt`), 'utf8'));
  expect(stderr).toBe('');
});
