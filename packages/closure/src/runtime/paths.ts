// What a path alone says. Workers use this too, so it stands on neither the parser nor the inspector.
import type { LoaderNode, Package, PackageFile } from '../graph.js';
import { load } from '../wire.js';
import { path, url } from './node.js';

/** The paths of the program's own modules that tasks on this thread have loaded for themselves. */
export const loadedByTasks = new Set<string>();

/** The path that `specifier` names when `loader` is given it. Undefined for a package or a built-in module. */
export function ownModulePath(specifier: string, { file, aliases }: LoaderNode): string | undefined {
  if (/^\.\.?[\\/]/.test(specifier)) return path.resolve(path.dirname(file), specifier);
  if (specifier.startsWith('file:')) return url.fileURLToPath(specifier);
  return aliases.get(specifier) ?? (path.isAbsolute(specifier) ? specifier : undefined);
}

/** The installed package that holds `file`. Files outside `node_modules` are the program's own. */
export function packageOf(file: string): Package | undefined {
  const match = /^(.*[\\/]node_modules[\\/]((?:@[^\\/]+[\\/])?[^\\/.][^\\/]*))[\\/]/.exec(file);
  return match ? { root: match[1], name: match[2].replace('\\', '/') } : undefined;
}

/** Undefined unless `root` is the root folder of an installed package. */
export function packageNameAt(root: string): string | undefined {
  return packageOf(root + path.sep)?.name;
}

export function toPath(location: string): string {
  return location.startsWith('file:') ? url.fileURLToPath(location) : location;
}

/** Gives the exports in an array, since they may have a `then`. */
export async function loadFile({ kind, root, file }: PackageFile): Promise<[unknown]> {
  const location = path.join(root, file);
  return [kind === 'require' ? load(location) : await import(url.pathToFileURL(location).href)];
}
