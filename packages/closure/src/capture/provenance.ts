// Decides whether a function is the program's own, which goes by source, or something that workers already have.
import type { Package, PackageFile, ReferenceNode } from '../graph.js';
import { builtinExport, globalByName, tsrddExport } from '../runtime/globals.js';
import type { ScriptLocation } from '../runtime/inspector.js';
import { locate, parseCallSite, type Located } from '../runtime/locate.js';
import { path } from '../runtime/node.js';
import { packageExport } from '../runtime/packages.js';
import { packageOf } from '../runtime/paths.js';
import { isNative, sourceOf } from '../runtime/reflect.js';

export type Provenance = { readonly reference?: ReferenceNode } & (
  | { readonly from: 'tsrdd' | 'node' | 'native' }
  | { readonly from: 'program' | 'package'; readonly place: Located; readonly owner?: Package }
);

/** The answers that need no look at where the function was written. */
export function knownFunction(fn: Function): Provenance | undefined {
  const ours = tsrddExport(fn);
  if (ours) return { from: 'tsrdd', reference: ours };
  const global = globalByName(fn);
  if (global) return { from: 'node', reference: global };
  return isNative(fn) ? { from: 'native', reference: exportOf(fn) } : undefined;
}

export function provenanceOf(fn: Function, callSite: string): Provenance {
  return knownFunction(fn) ?? libraryFunction(fn, callSite) ?? writtenFunction(fn, callSite);
}

/** The inspector is slow to locate a function with many members, such as lodash. But its module says whose it is. */
export function libraryFunction(fn: Function, callSite: string): Provenance | undefined {
  const reference = Object.keys(fn).length > 100 ? packageExport(fn) : undefined;
  if (reference?.path.length !== 0) return undefined;
  const owner = reference.module as PackageFile;
  const file = path.join(owner.root, owner.file);
  const place = { file, script: file, line: 0, column: 0 };
  return isInstalled(owner, callSite) ? { from: 'package', reference, place, owner } : undefined;
}

/** A program that is itself installed is still the program. */
function isInstalled(owner: Package | undefined, callSite: string): boolean {
  return owner !== undefined && owner.root !== packageOf(parseCallSite(callSite).file)?.root;
}

export function writtenFunction(fn: Function, callSite: string, location?: ScriptLocation): Provenance {
  const place = locate(fn, sourceOf(fn), callSite, location);
  if (place.script.startsWith('node:')) return { from: 'node', reference: builtinExport(fn) };
  const owner = packageOf(place.script);
  const reference = place.guessed ? exportOf(fn) : undefined;
  if (reference) return { from: 'package', reference, place, owner };
  if (!isInstalled(owner, callSite)) return { from: 'program', place };
  return { from: 'package', reference: packageExport(fn), place, owner };
}

/** An export of a built-in module or of an installed package. */
export function exportOf(value: WeakKey): ReferenceNode | undefined {
  return builtinExport(value) ?? packageExport(value);
}
