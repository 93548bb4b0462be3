import { statSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { isAbsolute, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { TsrddError, type Backend } from '@tsrdd/api';
import { resolve as resolveImport } from 'import-meta-resolve';
import { is } from 'valibot';
import { backendObject } from '../config/kinds.js';
import { nearest } from '../config/suggest.js';
import { importDefault } from '../import-default.js';

interface BackendModule {
  readonly specifier: string;
  readonly source: string;
  readonly folder: string;
}

/** Finds a file, or a package as an import in `folder` would: tsrdd itself may not be able to see it. */
function locate({ specifier, source, folder }: BackendModule, builtIn: readonly string[]): string {
  const path = resolve(folder, specifier);
  if (statSync(path, { throwIfNoEntry: false })?.isFile()) return pathToFileURL(path).href;
  if (specifier.startsWith('.') || isAbsolute(specifier))
    throw new TsrddError(
      'INVALID_CONFIG',
      `Option "backend" in ${source} names ${path}, which is not a file.`,
    );
  try {
    // Node has a module named cluster.
    if (isBuiltin(specifier)) throw new Error(`${specifier} is a module of Node's.`);
    return resolveImport(specifier, pathToFileURL(join(folder, '/')).href);
  } catch (cause) {
    throw new TsrddError(
      'INVALID_CONFIG',
      `Unknown backend "${specifier}" in ${source}. The nearest valid name is "${nearest(specifier, builtIn)}". ` +
        `It is not one of ${builtIn.join(', ')}, nor a package that can be imported from ${folder}.`,
      { cause },
    );
  }
}

/** Loads a module whose default export is a backend, or a function that returns one. */
export async function loadThirdPartyBackend(
  module: BackendModule,
  builtIn: readonly string[],
): Promise<Backend> {
  const url = locate(module, builtIn);
  const failure = `Cannot load the backend "${module.specifier}" named in ${module.source}`;
  let backend: unknown;
  try {
    const exported = await importDefault(url);
    backend = typeof exported === 'function' ? await exported() : exported;
  } catch (cause) {
    const reason = cause instanceof Error ? cause.message : String(cause);
    throw new TsrddError('INVALID_CONFIG', `${failure}: ${reason}`, { cause });
  }
  if (is(backendObject, backend)) return backend as Backend;
  throw new TsrddError(
    'INVALID_CONFIG',
    `${failure}: its default export must be an object with a name and a start(), or a function that returns one.`,
  );
}
