import type { ClassTable } from '@tsrdd/api/internal';
import type { FunctionNode, ReferenceNode, Slot } from '../graph.js';
import type { Internals, ScopeView } from '../runtime/inspector.js';
import type { Located } from '../runtime/locate.js';
import type { Edit } from '../source/edit.js';
import type { FreeName, Shape } from '../source/shape.js';
import type { WeakCollection } from '../weak-fields.js';
import type { Identities } from './identities.js';
import type { Reach } from './reach.js';
import type { Refusal, Trail, Visit } from './trail.js';
import type { Walk } from './walk.js';
import type { WeakEntry } from './weak.js';

/** A weak collection of a package's. */
export interface KeptCollection {
  readonly collection: WeakCollection;
  readonly reference: ReferenceNode;
  readonly root: string;
}

/** What workers have of the installed packages, which only a comparison with fresh copies can tell. */
export interface Installed {
  counterpartOf(value: unknown): ReferenceNode | undefined;
  readonly collections: readonly KeptCollection[];
}

/** What the parts of one capture share. */
export interface Session {
  readonly walk: Walk;
  readonly identities: Identities;
  readonly table: ClassTable;
  /** The functions that go by source. Their code is written last, when it is known which variables they share. */
  readonly functions: FunctionEntry[];
  /** Broadcasts and accumulators. */
  readonly handles: object[];
  /** The prototypes of the classes met. */
  readonly classes: Set<object>;
  readonly taskClasses: TaskClass[];
  readonly reach: Reach;
  /** Parts of packages, which can only be looked at asynchronously. `file` is an ES module that may export it. */
  readonly waiting: { readonly visit: Visit; readonly file?: string }[];
  /** The objects and functions that a package's module holds, and that workers are likely to have. */
  readonly likelyInstalled: Set<unknown>;
  /** A reference, if workers have the value. Undefined if it has to wait to be told. */
  installedPart(visit: Visit): ReferenceNode | 'absent' | undefined;
  /** The data that the program's functions name, which is copied even if it is a package's. */
  readonly named: Set<unknown>;
  /** Checks to make when the job starts. They throw a `Refusal`. */
  readonly laterChecks: (() => void)[];
  /** Module objects of which only some members are wanted so far. */
  readonly modules: Map<object, (members: readonly string[] | undefined) => Slot>;
  /** The members taken from modules that follow a variable of theirs. */
  readonly liveExports: (Trail & { readonly value: unknown })[];
  /** Functions that some code could change, by node index. */
  readonly exposed: Set<number>;
  /** Whether a class of a package goes by source, as the program's do. */
  readonly copiesClass?: (type: Function) => boolean;
  /** The weak collections met, whose entries are added as their keys turn up. */
  readonly weak: WeakEntry[];
  /** The limiters and seeded generators met, each with what to say of it. */
  readonly unshared: Map<Trail, Refusal>;
  /** The first view of each buffer, while it carries only its own bytes. */
  readonly views: Map<ArrayBufferLike, () => void>;
}

export interface Variable {
  readonly free: FreeName;
  readonly value: unknown;
  /** The scope that holds it, then those around that one. */
  readonly scopes: readonly ScopeView[];
  slot: Slot;
  /** The slot is a cell that holds the value. */
  inCell?: boolean;
}

/** A function whose variables are being read. */
export interface Reader {
  readonly visit: Visit;
  readonly shape: Shape;
  readonly place: Located;
  /** Undefined if there is no inspector. */
  readonly internals: Internals | undefined;
  /** It is part of an installed package. */
  readonly isInstalled?: boolean;
}

export interface FunctionEntry extends Reader {
  readonly node: FunctionNode;
  readonly name: string;
  readonly strict: boolean;
  /** It is the program's own, not a package's. */
  readonly isProgram: boolean;
  readonly variables: Variable[];
  readonly constants: string[];
  readonly edits: Edit[];
}

/** A class declared inside a shipped function, as the source of a function that returns it. */
export interface TaskClass {
  readonly id: string;
  readonly name: string;
  readonly source: string;
  readonly place: Located;
  readonly internals: Internals | undefined;
}
