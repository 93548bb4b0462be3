interface Module {
  readonly default?: unknown;
  readonly __esModule?: boolean;
}

const NEEDS_COMPILING = new Set(['ERR_UNKNOWN_FILE_EXTENSION', 'ERR_UNSUPPORTED_TYPESCRIPT_SYNTAX']);

/** Imports a module of the user's, through tsx if it is TypeScript that this process cannot load by itself. */
async function importModule(url: string): Promise<Module> {
  try {
    return await import(url);
  } catch (error) {
    if (!/\.[cm]?ts$/.test(url) || !NEEDS_COMPILING.has((error as NodeJS.ErrnoException).code ?? ''))
      throw error;
  }
  const [esm, commonJs] = await Promise.all([import('tsx/esm/api'), import('tsx/cjs/api')]);
  const unregisterEsm = esm.register();
  const unregisterCommonJs = commonJs.register();
  try {
    // Node remembers the failure under the plain URL.
    return await import(`${url}?compiled`);
  } finally {
    unregisterCommonJs();
    await unregisterEsm();
  }
}

/** The default export of a module, also when it was compiled to CommonJS. */
export async function importDefault(url: string): Promise<unknown> {
  const outer = (await importModule(url)).default as Module | undefined;
  const value = outer?.__esModule ? outer.default : outer;
  if (value === undefined) throw new Error('it has no default export.');
  return value;
}
