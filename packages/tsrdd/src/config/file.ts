import { existsSync, readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { TsrddError } from '@tsrdd/api';

export interface ConfigFile {
  readonly path: string;
  readonly content: unknown;
}

const FILE_NAMES = ['ts', 'mjs', 'js', 'json'].map((extension) => `tsrdd.config.${extension}`);
const PROJECT_MARKERS = ['package.json', '.git'];

/** `cwd` and its parents up to the project's root. Outside a project, only `cwd`: config files are code. */
function foldersToSearch(cwd: string): string[] {
  const folders: string[] = [];
  for (let folder = cwd; !folders.includes(folder); folder = dirname(folder)) {
    folders.push(folder);
    if (PROJECT_MARKERS.some((marker) => existsSync(join(folder, marker)))) return folders;
  }
  return [cwd];
}

/** The file that `TSRDD_CONFIG` names, else the nearest `tsrdd.config`. */
export function findConfigFile(cwd: string, named: string | undefined): string | undefined {
  if (!named) {
    return foldersToSearch(cwd)
      .flatMap((folder) => FILE_NAMES.map((name) => join(folder, name)))
      .find((path) => existsSync(path));
  }
  const path = resolve(cwd, named);
  if (existsSync(path)) return path;
  throw new TsrddError('INVALID_CONFIG', `TSRDD_CONFIG names ${path}, which does not exist.`);
}

export async function readConfigFile(path: string): Promise<ConfigFile> {
  try {
    if (path.endsWith('.json')) {
      const { parseConfigJson } = await import('./json.js');
      return { path, content: parseConfigJson(readFileSync(path)) };
    }
    const { importDefault } = await import('../import-default.js');
    return { path, content: await importDefault(pathToFileURL(path).href) };
  } catch (cause) {
    const reason = cause instanceof Error ? cause.message : String(cause);
    throw new TsrddError('INVALID_CONFIG', `Cannot read ${path}: ${reason}`, { cause });
  }
}
