import { existsSync, readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { readApi } from '../api/entries.js';
import { GENERATED } from '../api/generated.js';
import { filesUnder, ROOT } from '../workspace.mjs';

/** A piece of documentation that is a program. */
export interface Snippet {
  /** Where to find it: `docs/guide.md:12`, or `Context.range`. */
  readonly name: string;
  readonly code: string;
}

/** The `ts` blocks of a page. One marked `ts no-run` is left out. */
export function snippetsOfPage(page: string, markdown: string): Snippet[] {
  const blocks = markdown.matchAll(/^( *)(`{3,})(.*)\n([^]*?)^\1\2 *$/gm);
  return [...blocks]
    .filter(([, , , info]) => /^(ts|typescript)$/.test(info.trim()))
    .map(({ index, 4: code }) => ({ name: `${page}:${markdown.slice(0, index).split('\n').length}`, code }));
}

export function pageSnippets(): Snippet[] {
  return [join(ROOT, 'README.md'), ...filesUnder(join(ROOT, 'docs'), '.md')]
    .filter((path) => existsSync(path) && !(relative(ROOT, path) in GENERATED))
    .flatMap((path) => snippetsOfPage(relative(ROOT, path), readFileSync(path, 'utf8')));
}

/** The `@example`s of the doc comments. */
export function commentSnippets(): Snippet[] {
  const { functions, classes } = readApi();
  const methods = classes.flatMap(({ name, methods }) =>
    methods.map((method) => ({ ...method, name: `${name}.${method.name}` })),
  );
  return [...functions, ...classes, ...methods].flatMap(({ name, examples }) =>
    examples.map((code) => ({ name, code })),
  );
}
