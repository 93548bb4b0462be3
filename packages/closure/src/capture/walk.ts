import type { Origin } from '@tsrdd/api';
import { NO_CLASSES, type ClassTable } from '@tsrdd/api/internal';
import type { FunctionNode, Link, ReferenceNode, Slot } from '../graph.js';
import type { Internals, ScopeView } from '../runtime/inspector.js';
import type { Located } from '../runtime/locate.js';
import type { Rendering } from '../source/render.js';
import type { FreeName, Shape } from '../source/shape.js';
import type { WeakCollection } from '../weak-fields.js';
import { GraphBuilder } from './graph-builder.js';
import type { Identities } from './identities.js';
import { ReachedCode } from './reach.js';
import type { TaskClass } from './task-classes.js';
import type { Edge, ShipError, Path, Visit } from './path.js';
import type { WeakEntries } from './weak.js';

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

/** What a capture needs from the shipper, and tells it. */
export interface CaptureHost {
  readonly identities: Identities;
  /** Without it, the values of packages are copied field by field. */
  readonly table?: ClassTable;
  /** Called with what the walk has met, whenever it has gone as far as it can. */
  readonly met?: (walk: Walk) => void;
  /** Is told what the walk reaches. */
  readonly reach?: ReachedCode;
  /** Compares the packages that have been reached. Without its answer, their parts are copied. */
  readonly installed: (usesPackages: boolean) => Promise<Installed | undefined>;
  /** Without it, the program's own modules that functions load are left to workers. */
  readonly warn?: (message: string) => void;
  /** It is only asked whether the value can travel. */
  readonly isTrial?: boolean;
  /** For the settings of the packages at `roots`: the only parts of those that workers already have. */
  readonly counterparts?: {
    readonly roots: ReadonlySet<string>;
    readonly referenceTo: (value: unknown) => ReferenceNode | undefined;
    /** Whether a class of a package goes by source, as the program's do. */
    readonly copiesClass: (type: Function) => boolean;
  };
}

/** For walks whose host does not ask what they reach. */
const UNREAD = new ReachedCode();

/** What one capture has met so far. */
export class Walk extends GraphBuilder {
  readonly host: CaptureHost;
  readonly identities: Identities;
  readonly table: ClassTable;
  readonly reach: ReachedCode;
  readonly callSite = this.origin.callSite;
  /** Undefined until the host has been asked, and null if it had no answer. */
  installed: Installed | null | undefined;
  /** The functions that go by source. Their code is written last, when it is known which variables they share. */
  readonly functions: FunctionEntry[] = [];
  /** Broadcasts and accumulators. */
  readonly handles: object[] = [];
  /** The prototypes of the classes met. */
  readonly classes = new Set<object>();
  readonly taskClasses: TaskClass[] = [];
  /** Parts of packages, which can only be looked at asynchronously. `file` is an ES module that may export it. */
  readonly waiting: { readonly visit: Visit; readonly file?: string }[] = [];
  /** The objects and functions that a package's module holds, and that workers are likely to have. */
  readonly likelyInstalled = new Set<unknown>();
  /** The data that the program's functions name, which is copied even if it is a package's. */
  readonly named = new Set<unknown>();
  /** Checks to make when the job starts. They throw a `ShipError`. */
  readonly laterChecks: (() => void)[] = [];
  /** Module objects of which only some members are wanted so far. */
  readonly modules = new Map<unknown, (members?: readonly string[]) => Slot>();
  /** The members taken from modules that follow a variable of theirs. */
  readonly liveExports: (Path & { readonly value: unknown })[] = [];
  /** Functions that some code could change, by node index. */
  readonly exposed = new Set<number>();
  /** The weak collections met, whose entries are added as their keys turn up. */
  readonly weak: WeakEntries[] = [];
  /** The limiters and seeded generators met, each with what to say of it. */
  readonly unshared = new Map<Path, ShipError>();
  /** The first view of each buffer, while it carries only its own bytes. */
  readonly views = new Map<ArrayBufferLike, () => void>();

  constructor(host: CaptureHost, origin: Origin, limit: number) {
    super(origin, limit);
    this.host = host;
    this.identities = host.identities;
    this.table = host.table ?? NO_CLASSES;
    this.reach = host.reach ?? UNREAD;
  }

  /** The slot for a value that code may do anything with. */
  exposedSlot(value: unknown, from: Visit, edge: Edge, key?: unknown): Slot {
    if (typeof value === 'object' && this.modules.size > 0) this.modules.get(value)?.();
    const slot = this.slot(value, from, edge, key);
    if (typeof value === 'function') this.exposed.add((slot as Link)[0]);
    return slot;
  }

  /** A reference, if workers have the value. Undefined if it has to wait to be told. */
  installedPart(visit: Visit): ReferenceNode | 'absent' | undefined {
    if (this.installed !== undefined) return this.installed?.counterpartOf(visit.value) ?? 'absent';
    return this.likelyInstalled.has(visit.value) ? void this.waiting.push({ visit }) : 'absent';
  }

  /** `message` follows the operation and its call site. */
  warn(message: string): void {
    this.host.warn?.(`${this.origin.operation} at ${this.callSite} ${message}`);
  }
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
export interface FunctionView {
  readonly visit: Visit;
  readonly shape: Shape;
  readonly place: Located;
  /** Undefined if there is no inspector. */
  readonly internals: Internals | undefined;
  /** It is part of an installed package. */
  readonly isInstalled?: boolean;
}

export interface FunctionEntry extends FunctionView, Omit<Rendering, 'place'> {
  readonly node: FunctionNode;
  /** It is the program's own, not a package's. */
  readonly isProgram: boolean;
  readonly variables: Variable[];
}
