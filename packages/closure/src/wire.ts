import { createRequire } from 'node:module';
import type { PackageFile } from './graph.js';

/** A graph, and the package files that must be loaded before it is rebuilt. */
export interface EncodedGraph {
  readonly bytes: Uint8Array;
  readonly files: readonly PackageFile[];
  /** A broadcast's value, which outlives the task that first needs it. */
  readonly shared: boolean;
}

/** A class on its own, for tasks that meet it only through records. */
export interface EncodedClass extends EncodedGraph {
  readonly id: string;
  readonly name: string;
  /** Grows when the values that the class captures change. */
  readonly version: number;
  /** The graph's root is the class's prototype or, for one declared inside a task, a function that returns the class. */
  readonly origin: 'program' | 'package' | 'task';
  /** The weak collections that hold fields of its instances, each by its number in the context. */
  readonly weakFields?: readonly (readonly [name: string, id: number])[];
  /** Its instances keep state where a record cannot take it along. */
  readonly isPartial?: boolean;
}

/** Where the class of one kind is: in a file of its package, or bundled into the program as one of its classes. */
export type LibraryCopy = { readonly kind: string } & (
  | { readonly file: PackageFile }
  | { readonly classId: string }
);

export interface EncodedLibraries {
  readonly copies: readonly LibraryCopy[];
  /** The root folders from which a package that is not listed may be found. */
  readonly packages: readonly string[];
}

export interface EncodedPack {
  readonly captures: readonly EncodedGraph[];
  /** For each capture, by node: the number of an object that other captures hold too. */
  readonly common: readonly (ReadonlyMap<number, number> | undefined)[];
  readonly classes: readonly EncodedClass[];
  /** The definitions of the registered types, in the order of registration. */
  readonly types: readonly EncodedGraph[];
  readonly libraries: EncodedLibraries;
  /** With the `originals` option: where the thread that made the pack keeps them. */
  readonly originals?: { readonly shipper: string; readonly indexes: readonly number[] };
}

/** What the driver has changed in its packages. */
export interface EncodedSettings {
  /** To load first, in order. */
  readonly entries: readonly PackageFile[];
  /** Its root is a list of changes. */
  readonly changes: EncodedGraph;
  /** The key of the shipper, if the packages of its thread have these settings already. */
  readonly home: string | undefined;
}

/** Loads CommonJS and built-in modules at the moment they are first needed. */
export const load = createRequire(import.meta.url);

let v8: typeof import('node:v8') | undefined;

export function encode(value: unknown): Uint8Array {
  return (v8 ??= load('node:v8') as typeof import('node:v8')).serialize(value);
}

/** Byte arrays in the result are views of `bytes`. */
export function decode<T>(bytes: Uint8Array): T {
  return (v8 ??= load('node:v8') as typeof import('node:v8')).deserialize(bytes) as T;
}
