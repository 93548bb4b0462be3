interface Module {
  readonly default?: unknown;
  readonly __esModule?: boolean;
}

/** Node's own support only strips types: it takes no `./a.js` for `./a.ts`, and no `import` in a CommonJS project. */
const STRIPS_TYPES = Boolean((process.features as { typescript?: unknown }).typescript);

/** Imports a module of the user's, through tsx if it is TypeScript and no loader is known to compile it. */
async function importModule(url: string): Promise<Module> {
  if (!/\.[cm]?ts$/.test(url)) return import(url);
  try {
    if (!STRIPS_TYPES) return await import(url);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ERR_UNKNOWN_FILE_EXTENSION') throw error;
  }
  const [esm, commonJs] = await Promise.all([import('tsx/esm/api'), import('tsx/cjs/api')]);
  const unregisterEsm = esm.register();
  const unregisterCommonJs = commonJs.register();
  try {
    // Node remembers a failure under the plain URL.
    return await import(STRIPS_TYPES ? url : `${url}?compiled`);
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
