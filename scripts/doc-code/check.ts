import { spawnSync } from 'node:child_process';
import { copyFileSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ROOT } from '../workspace.mjs';
import { instrument } from './instrument.js';
import type { Snippet } from './snippets.js';

const TSCONFIG = {
  compilerOptions: { target: 'es2023', lib: ['esnext'], module: 'nodenext', types: ['node'], strict: true },
};

const MAIN = `
import { writeFileSync } from 'node:fs';
import { run } from './harness.js';
const [scratch, repository, ...modules] = process.argv.slice(2);
const faults = [];
for (const module of modules) faults.push((await run(module, scratch, repository)) ?? null);
writeFileSync(new URL('faults.json', import.meta.url), JSON.stringify(faults));
process.exit();
`;

function runNode(args: readonly string[], cwd: string): { status: number | null; output: string } {
  const env = { ...process.env, TSRDD_BACKEND: 'sync' };
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd, env, timeout: 240_000 });
  return { status, output: `${stdout.toString()}${stderr.toString()}` };
}

/** Compiles the folder, and gives the type errors of each snippet. */
function compile(folder: string): (module: string) => string[] {
  const { status, output } = runNode(
    [join(ROOT, 'node_modules/typescript/bin/tsc'), '--pretty', 'false'],
    folder,
  );
  const errors = output.split(/\n(?=\S)/).filter(Boolean);
  const ofSnippets = errors.length > 0 && errors.every((error) => error.startsWith('snippet-'));
  if (status !== 0 && !ofSnippets) throw new Error(`tsc failed:\n${output}`);
  return (module) => errors.filter((error) => error.startsWith(`${module}.ts(`));
}

function checkIn(folder: string, scratch: string, snippets: readonly Snippet[]): string[][] {
  const cases = snippets.map(({ code }, i) => ({ code, module: `snippet-${i}`, faults: [] as string[] }));
  for (const { code, module, faults } of cases) {
    try {
      writeFileSync(join(folder, `${module}.ts`), instrument(code));
    } catch (error) {
      faults.push(String(error));
    }
  }
  copyFileSync(join(import.meta.dirname, 'harness.ts'), join(folder, 'harness.ts'));
  writeFileSync(join(folder, 'main.js'), MAIN);
  writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify(TSCONFIG));

  const typeErrorsOf = compile(folder);
  for (const { module, faults } of cases) faults.push(...typeErrorsOf(module));

  const compiled = cases.filter(({ faults }) => faults.length === 0);
  const { status, output } = runNode(
    ['main.js', scratch, ROOT, ...compiled.map(({ module }) => module)],
    folder,
  );
  if (status !== 0) throw new Error(`A snippet ended the process:\n${output}`);
  const failures: (string | null)[] = JSON.parse(readFileSync(join(folder, 'faults.json'), 'utf8'));
  for (const [i, failure] of failures.entries()) if (failure !== null) compiled[i].faults.push(failure);
  return cases.map(({ faults }) => faults);
}

/** Type-checks each snippet, then runs it with a context and a folder of its own. Gives the faults of each. */
export function checkSnippets(snippets: readonly Snippet[]): string[][] {
  // Inside this package, where 'tsrdd' can be imported.
  const cache = join(ROOT, 'scripts', '.cache');
  mkdirSync(cache, { recursive: true });
  const [folder, scratch] = [cache, tmpdir()].map((parent) => mkdtempSync(join(parent, 'doc-code-')));
  try {
    return checkIn(folder, scratch, snippets);
  } finally {
    for (const path of [folder, scratch]) rmSync(path, { recursive: true });
  }
}
