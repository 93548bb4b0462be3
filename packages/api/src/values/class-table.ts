import type { Kind, Library } from './kind.js';
import type { Types } from './registered-types.js';

/** What the record codec needs to carry instances of the program's classes and of its packages'. */
export interface ClassTable {
  /** The same id on the driver and on every worker, or undefined if the class cannot travel. */
  idOf(prototype: object): string | undefined;
  /** The values of an instance's `#private` fields, or undefined if its class has none. */
  privateState(id: string, instance: object): unknown;
  /** An instance with no own fields yet. No constructor runs. Throws a `TsrddError` if it cannot be built here. */
  create(id: string, privateState?: unknown): object;
  /** Whether instances of the class keep state that no copy can have. */
  isPartial?(id: string): boolean;
  /** Of classes with one name, the latest. */
  idsByName?(): ReadonlyMap<string, string>;
  /** Hears of what a record has lost. */
  warn?(message: string): void;
  readonly types?: Types;
  readonly libraries?: Libraries;
}

/** A program may have several copies of one package loaded, such as its ES module and its CommonJS build. */
export interface Libraries {
  /** The number of the copy that `value` belongs to, or null if the driver knows of no such copy. */
  copyOf(kind: Kind, value: object): number | null;
  /** That copy; for null, the one that the program most likely means. */
  open(kind: Kind, copy: number | null): Library;
}

/** For values that must not depend on any class. */
export const NO_CLASSES: ClassTable = {
  idOf: () => undefined,
  privateState: () => undefined,
  create(id) {
    throw new TypeError(`There is no class ${id}.`);
  },
};
