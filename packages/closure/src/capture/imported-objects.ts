// The objects that a function imports from a package. For a step, plain data is copied and an instance, such as a
// client or a registry, or a function that is bound to one, is the worker's own. A `setup` function is there to change the worker's own of both.
import { HANDLE } from '@tsrdd/api/internal';
import type { ReferenceNode } from '../graph.js';
import { importedFrom } from '../runtime/declarations.js';
import { path, types } from '../runtime/node.js';
import { isIndexed, packageFor } from '../runtime/packages.js';
import { descriptorsOf } from '../runtime/reflect.js';
import { ancestryOf } from './instances.js';
import { exportOf, provenanceOf } from './provenance.js';
import type { Visit } from './path.js';
import type { Walk } from './walk.js';

/** Undefined for anything but such an export. `waiting` until the exports of its ES module have been looked at. */
export function importedObject(walk: Walk, visit: Visit): ReferenceNode | 'waiting' | undefined {
  const variable = [visit, visit.from].find((at) => at?.edge === 'variable');
  if (!variable || types.isModuleNamespaceObject(visit.value)) return undefined;
  const isData = typeof visit.value === 'object' && !isPackagesInstance(walk, visit.value as object);
  if (isData && walk.origin.operation !== 'setup') return undefined;
  const user = walk.functions.find((entry) => entry.visit.value === variable.from?.value);
  if (!user?.isProgram) return undefined;
  const reference = exportOf(visit.value as object);
  const location = user.internals?.location;
  if (reference ?? !location) return reference;
  const specifier = importedFrom(location!, variable.key as string);
  const owner = specifier === undefined ? undefined : packageFor(specifier, user.place.script);
  const file = owner && path.join(owner.root, 'package.json');
  if (!file || isIndexed(file)) return undefined;
  walk.waiting.push({ visit, file });
  return 'waiting';
}

function isPackagesInstance(walk: Walk, value: object): boolean {
  if (types.isProxy(value) || HANDLE in value) return false;
  const { foreign, classes } = ancestryOf(walk, Object.getPrototypeOf(value));
  return foreign && classes.length > 0;
}

/** More functions than an object has unless it is a whole library, as mathjs's `create` makes. */
const LIBRARY_SIZE = 300;

/** Gives advice for each such object that a package has made for the program, since copying it takes very long. */
export function warnOfWholeLibraries(walk: Walk): void {
  for (const { isProgram, variables, internals } of walk.functions) {
    for (const { free, slot, value } of isProgram ? variables : []) {
      const node = walk.nodeAt(slot);
      if (node?.kind !== 'data' || (node.keys?.length ?? 0) + (node.properties?.length ?? 0) < LIBRARY_SIZE)
        continue;
      const members = descriptorsOf(value as object)
        .map(([, it]) => it.get ?? it.value)
        .filter((it) => typeof it === 'function');
      if (members.length < LIBRARY_SIZE || provenanceOf(members[0], walk.callSite).from !== 'package')
        continue;
      if (types.isModuleNamespaceObject(value) || importedFrom(internals!.location!, free.name)) continue;
      walk.warn(
        `captures \`${free.name}\`, a whole library of ${members.length} functions, which is very slow to copy. Make it with sc.perWorker() instead.`,
      );
    }
  }
}
