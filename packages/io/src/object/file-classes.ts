// A file outlives its context, so it names classes by their position in its own list, and no copy of a package.
import { TsrddError } from '@tsrdd/api';
import { describe, NO_CLASSES, type ClassTable, type Libraries } from '@tsrdd/api/internal';
import { Damage } from '../bytes/byte-reader.js';
import type { StoredClass } from '../write/record-writer.js';

function anyCopy(libraries: Libraries | undefined): Libraries | undefined {
  return libraries && { copyOf: () => null, open: (kind) => libraries.open(kind, null) };
}

/** Adds to `listed` each class that it is asked about. */
export function classesForWriting(listed: StoredClass[], table = NO_CLASSES): ClassTable {
  const positions = new Map<object, string>();
  return {
    ...NO_CLASSES,
    types: table.types,
    libraries: anyCopy(table.libraries),
    idOf(prototype) {
      const id = positions.has(prototype) ? undefined : table.idOf(prototype);
      if (id !== undefined)
        positions.set(prototype, String(listed.push({ id, name: prototype.constructor.name }) - 1));
      return positions.get(prototype);
    },
    isPartial: (position) => table.isPartial?.(listed[Number(position)].id) === true,
    warn: (message) => table.warn?.(message),
    privateState: (position, instance) => table.privateState(listed[Number(position)].id, instance),
  };
}

/** `ids` has the context's id for each of the file's `names`, where the reader may instantiate that class. */
export function classesForReading(
  path: string,
  names: readonly string[],
  ids: readonly (string | undefined)[],
  table = NO_CLASSES,
): ClassTable {
  return {
    ...NO_CLASSES,
    types: table.types,
    libraries: anyCopy(table.libraries),
    create(position, privateState) {
      const at = Number(position);
      if (!(at in names)) throw new Damage('an instance has no class');
      if (ids[at] !== undefined) return table.create(ids[at], privateState);
      throw new TsrddError(
        'INVALID_ARGUMENT',
        `${path} holds instances of the class ${describe(names[at])}. Pass it in the classes option.`,
      );
    },
  };
}

/** For values that are stored one by one, with no list: a class is known by its name. */
export function classesByName(table: ClassTable): ClassTable {
  const ids = table.idsByName?.();
  const met = new Map<string, string>(ids);
  const refuse = (problem: string): never => {
    throw new TsrddError(
      'UNSUPPORTED_VALUE',
      `${problem} Return plain data, or register it with sc.registerType.`,
    );
  };
  return {
    types: table.types,
    libraries: anyCopy(table.libraries),
    idOf(prototype) {
      const id = table.idOf(prototype);
      if (id === undefined) return undefined;
      const { name } = prototype.constructor;
      if (ids?.has(name) && ids.get(name) !== id)
        refuse(`memo knows a class by its name, and the program has two called ${describe(name)}.`);
      met.set(name, id);
      return name;
    },
    isPartial: (name) => table.isPartial?.(met.get(name)!) === true,
    warn: (message) => table.warn?.(message),
    privateState: (name, instance) => table.privateState(met.get(name)!, instance),
    create: (name, privateState) =>
      table.create(
        met.get(name) ?? refuse(`A remembered result is a ${describe(name)}, but the job has no such class.`),
        privateState,
      ),
  };
}
