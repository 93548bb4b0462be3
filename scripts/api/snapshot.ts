import { join } from 'node:path';
import { createProgram } from '../../packages/tsrdd/dist/cli/program.js';
import { OPTIONS, variableOf } from '../../packages/tsrdd/dist/config/options.js';
import { packages } from '../workspace.mjs';
import { declarationFile, reachableFrom, type Declaration } from './declarations.js';

const HEADER = `What users of tsrdd can rely on. A test compares this file with the build.
After adding to the API, run \`npm run api\`. Removing or changing a line breaks somebody's program.
The @tsrdd/* packages are its inner parts, and may change in any release.`;

interface EntryPoint {
  readonly specifier: string;
  readonly exports: Map<string, Declaration>;
}

function entryPoints(): EntryPoint[] {
  const { folder, manifest } = packages().find((candidate) => candidate.manifest.name === 'tsrdd')!;
  return Object.keys(manifest.exports)
    .filter((subpath) => subpath !== './package.json')
    .map((subpath) => manifest.name + subpath.slice(1))
    .map((specifier) => ({
      specifier,
      exports: declarationFile(specifier, join(folder, 'package.json'))!.exports(),
    }));
}

function declarationLines(roots: readonly Declaration[]): string[] {
  return [...reachableFrom(roots)]
    .map(({ name, module, nodes }) => [name, nodes.map((node) => module.codeOf(node)).join('\n')])
    .sort((a, b) => a.join(' ').localeCompare(b.join(' '), 'en'))
    .map(([, code]) => code);
}

async function commandLines(): Promise<string[]> {
  const { commands } = await createProgram(() => true);
  return commands.flatMap((command) => [
    `tsrdd ${command.name()} ${command.usage()}`,
    ...command.options.filter(({ hidden }) => !hidden).map(({ flags }) => `  ${flags}`),
  ]);
}

/** The text of api-snapshot.txt: the exports of `tsrdd`, the types behind them, options and flags. */
export async function apiSnapshot(): Promise<string> {
  const entries = entryPoints();
  const sections: [title: string, lines: string[]][] = [
    ['Options', Object.entries(OPTIONS).map(([name, { kind }]) => `${name}: ${kind}, ${variableOf(name)}`)],
    ['Commands', await commandLines()],
    ...entries.map(({ specifier, exports }): [string, string[]] => [
      `Exports of ${specifier}`,
      [...exports.keys()].sort(),
    ]),
    ['Declarations', declarationLines(entries.flatMap(({ exports }) => [...exports.values()]))],
  ];
  return `${[HEADER, ...sections.map(([title, lines]) => [`# ${title}`, ...lines].join('\n'))].join('\n\n')}\n`;
}
