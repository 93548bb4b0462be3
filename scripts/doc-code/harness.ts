// Copied beside the snippets, and runs them all in one process.
import assert from 'node:assert/strict';
import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { inspect } from 'node:util';
import { createContext, type Context } from 'tsrdd';

const checked = new Set<number>();
let current: Context | undefined;

export async function context(): Promise<Context> {
  return (current = await createContext());
}

/** The maps that actions return are of a subclass, which a page has no way to write. */
export function check<T>(index: number, actual: T, expected: unknown): T {
  if (actual instanceof Map && expected instanceof Map) assert.deepEqual([...actual], [...expected]);
  else assert.deepEqual(actual, expected);
  checked.add(index);
  return actual;
}

/** A new folder, holding the files that the docs read. */
function enterFolder(folder: string, repository: string): void {
  mkdirSync(join(folder, 'books'), { recursive: true });
  process.chdir(folder);
  for (const name of ['LICENSE', 'README.md', 'docs', 'examples']) symlinkSync(join(repository, name), name);
  symlinkSync(join(repository, 'LICENSE'), 'books/license.txt');
}

/** Resolves to what went wrong, if anything. */
export async function run(module: string, scratch: string, repository: string): Promise<string | undefined> {
  enterFolder(join(scratch, module), repository);
  checked.clear();
  try {
    const { $expectations } = await import(`./${module}.js`);
    return checked.size === $expectations ? undefined : 'A "// =>" was never reached.';
  } catch (error) {
    return inspect(error);
  } finally {
    await current?.stop();
    current = undefined;
  }
}
