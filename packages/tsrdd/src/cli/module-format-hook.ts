import { readFile } from 'node:fs/promises';
import type { ResolveHook } from 'node:module';

const USES_COMMONJS = /\brequire\s*[(.]|\bmodule\.exports\b|\bexport\s*=|\b__(dir|file)name\b/;

/**
 * Makes a `.ts` file an ES module unless it uses CommonJS. tsx goes by package.json alone, so in a new project,
 * which has no `"type": "module"`, it would refuse `await createContext()` at the top level.
 */
export const resolve: ResolveHook = async (specifier, context, nextResolve) => {
  const resolved = await nextResolve(specifier, context);
  const url = new URL(resolved.url);
  if (url.protocol !== 'file:' || !url.pathname.endsWith('.ts') || resolved.format?.startsWith('module'))
    return resolved;
  return USES_COMMONJS.test(await readFile(url, 'utf8')) ? resolved : { ...resolved, format: 'module' };
};
