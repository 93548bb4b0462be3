import type { TypeDefinition } from '@tsrdd/api/internal';
import type { DriverClasses } from './driver-classes.js';

/** The program's own values, which a shipper offers to its thread. */
export interface Originals {
  /** What was captured, with the `originals` option. */
  readonly values: unknown[];
  /** By id: the program's classes and symbols that its packages' settings hold. */
  readonly held: Map<string | number, Function | symbol>;
  readonly classes: DriverClasses;
  readonly types: readonly TypeDefinition[];
}

/** By a key that is unique to the shipper. */
export const originalsByShipper = new Map<string, WeakRef<Originals>>();
