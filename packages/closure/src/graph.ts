// What the driver sends and the worker rebuilds: a table of nodes that refer to each other by index.
import type { Handle } from '@tsrdd/api/internal';

export type Link = readonly [index: number];
/** A primitive, in place, or a link to a node. */
export type Slot = undefined | null | boolean | number | bigint | string | Link;

export interface Graph {
  readonly root: Slot;
  readonly nodes: readonly GraphNode[];
}

export type GraphNode =
  | DataNode
  | FunctionNode
  | ReferenceNode
  | LoaderNode
  | WeakNode
  /** What a getter gives. */
  | { readonly kind: 'read'; readonly of: Slot; readonly key: string }
  | { readonly kind: 'bound'; readonly target: Slot; readonly receiver: Slot; readonly args: Slot[] }
  /** What `util.promisify` makes of a function. */
  | { readonly kind: 'promisified'; readonly of: Slot }
  /** The `prototype` of a function. */
  | { readonly kind: 'prototype'; readonly of: Slot }
  /** A method that only works as part of its class. */
  | { readonly kind: 'member'; readonly owner: Slot; readonly key: Slot; readonly part: MemberPart }
  /** Registered, or unique and known by `id`. */
  | { readonly kind: 'symbol'; readonly description: string | undefined; readonly id?: number }
  | { readonly kind: 'handle'; readonly handle: Handle }
  /** Plain data in V8's own format. */
  | { readonly kind: 'serialized'; readonly bytes: Uint8Array };

export type MemberPart = 'value' | 'get' | 'set';

export interface DataNode {
  readonly kind: 'data';
  type: 'object' | 'array' | 'map' | 'keyMap' | 'set' | 'error' | 'buffer' | 'view' | 'construct' | 'kind';
  /** The members of a collection (a map's are key, value, key, …), or what `new` needs for other types. */
  items?: Slot[];
  bytes?: Uint8Array;
  /** Present unless it is the type's usual prototype. */
  prototype?: Slot;
  /** Ordinary fields. They come before `properties`. */
  keys?: string[];
  values?: Slot[];
  properties?: Property[];
  /** `#private` fields, those of the base class first. */
  privates?: Slot[];
  lock?: 'freeze' | 'seal' | 'preventExtensions';
}

export interface Property {
  readonly key: Slot;
  readonly value?: Slot;
  readonly accessor?: readonly [get: Slot, set: Slot];
  readonly enumerable: boolean;
  readonly writable?: boolean;
  readonly configurable: boolean;
}

export interface FunctionNode {
  readonly kind: 'function';
  code: Code;
  /** One for each of `code.variables`. */
  values: Slot[];
  properties?: Property[];
  /** Present if it is no class, and has been given another prototype. */
  prototype?: Slot;
  /** It assigns to a variable, or other code could change it, so tasks cannot share one copy. */
  mutable?: boolean;
  class?: ClassPart;
}

export interface ClassPart {
  readonly id: string;
  /** One for each of `code.constants`: the parent class and the computed keys. */
  constants: Slot[];
  /** For a constructor function, which has no `extends`. */
  inherits?: readonly [constructorParent: Slot, prototypeParent: Slot];
  /** What the prototype has beyond the methods in the source. */
  prototypeProperties: Property[];
  staticPrivates: Slot[];
}

/** An expression that evaluates to the function, given its variables. */
export interface Code {
  readonly text: string;
  readonly variables: readonly string[];
  /** Variables that are needed while the expression is evaluated. */
  readonly constants: readonly string[];
  readonly strict: boolean;
  /** Where `text` would start in the program's file. Lines and columns count from 0. */
  readonly file: string;
  readonly line: number;
  readonly column: number;
}

/** Something that the worker has its own copy of. */
export interface ReferenceNode {
  readonly kind: 'reference';
  readonly module: ModuleRef;
  readonly path: readonly string[];
  /** The path is of labels, which also reach what the module keeps to itself. */
  readonly byLabels?: boolean;
  /** It is the built-in function that stood there before any setting replaced it. */
  readonly isOriginal?: boolean;
}

/** One step in making a worker's copy of a package like the driver's. */
export type Change =
  /** The descriptor is given as entries. With none, the property is deleted. */
  | {
      readonly kind: 'property';
      readonly target: object;
      readonly key: string | symbol;
      readonly descriptor: [string, unknown][] | undefined;
    }
  | { readonly kind: 'prototype'; readonly target: object; readonly value: object | null }
  /** All of a set's items, or of a map's keys and values. */
  | { readonly kind: 'items'; readonly target: object; readonly items: readonly unknown[] }
  /** Of a `WeakMap`. */
  | { readonly kind: 'entry'; readonly target: object; readonly key: WeakKey; readonly value: unknown }
  /** A setting of Node's: an accessor, or the function `getName` beside `setName`. */
  | { readonly kind: 'option'; readonly target: object; readonly key: string; readonly value: unknown }
  /** In the `depth`th scope of the function `via`. */
  | {
      readonly kind: 'variable';
      readonly via: Function;
      readonly depth: number;
      readonly name: string;
      readonly value: unknown;
    };

export type ModuleRef =
  | { readonly kind: 'global' | 'tsrdd' }
  | { readonly kind: 'builtin'; readonly name: string }
  | PackageFile;

export interface Package {
  readonly name: string;
  /** Its folder on the driver. */
  readonly root: string;
}

export interface PackageFile extends Package {
  readonly kind: 'require' | 'import';
  /** From `root`, with forward slashes. */
  readonly file: string;
}

/** `require` or `import()`, as the program's `file` has them. */
export interface LoaderNode {
  readonly kind: 'loader';
  readonly style: 'require' | 'import';
  readonly file: string;
  readonly packages: readonly Package[];
  /** The files meant by specifiers that only a test runner understands. */
  readonly aliases: ReadonlyMap<string, string>;
  /** The modules of Node's that it is asked for, after `node:`. */
  readonly builtIns: readonly string[];
  /** The exports of the program's own modules, by path. Any other is loaded on the worker. */
  copies?: [path: string, exports: Slot][];
}

/** A `WeakMap`, or with no values a `WeakSet`. */
export interface WeakNode {
  readonly kind: 'weak';
  readonly keys: Slot[];
  readonly values: Slot[] | undefined;
  /** The entries go into a collection that lasts: a package's own, or the one with this number in the context. */
  readonly into?: Link | number;
}

/** The hidden variable of shipped code. Through it, a class lets the worker reach its `#private` fields. */
export const HOOKS = '$tsrdd';

export interface Hooks {
  /** While true, the constructor and the field initialisers do nothing. */
  blank: boolean;
  readonly describe: typeof Object.getOwnPropertyDescriptor;
  count: number;
  read?(instance: object, into: unknown[]): void;
  write?(instance: object, values: readonly unknown[], from: number): void;
  writeStatics?(values: readonly unknown[]): void;
}

/** Starts the comment, in the body of a class declared inside a task, that holds the class's id. */
export const LOCAL_CLASS_MARK = '/*tsrdd-class:';

export function isLink(slot: Slot): slot is Link {
  return typeof slot === 'object' && slot !== null;
}
