import { TsrddError, type Origin } from '@tsrdd/api';
import { BoundedMemo, HANDLE, NO_CLASSES, type ClassTable, type Handle } from '@tsrdd/api/internal';
import type { Code, GraphNode, Link, ReferenceNode, Slot } from '../graph.js';
import { globalReference } from '../runtime/globals.js';
import { keepingDebugger } from '../runtime/inspector.js';
import { indexImports, indexLoadedModules, packageExport, withoutExportsOf } from '../runtime/packages.js';
import { render } from '../source/render.js';
import { encode, type EncodedGraph } from '../wire.js';
import { shareVariables } from './cells.js';
import { envNamesIn } from './env-names.js';
import { describeFunction, describeTaskClass } from './functions.js';
import type { Identities } from './identities.js';
import { importedObject, wholeLibraries } from './imported-objects.js';
import { addKept, preferInstalled } from './installed.js';
import { lostChanges, type LostChange } from './lost-changes.js';
import { describeObject, linkSearchParams } from './objects.js';
import { loadingsOf, ownModulesOf } from './own-modules.js';
import { exposedSlot } from './properties.js';
import { isPlainData } from './plain-data.js';
import { Reach } from './reach.js';
import type { FunctionEntry, Installed, Session, TaskClass } from './session.js';
import { Refusal, type Visit } from './trail.js';
import { unsharedOn, unsharedWarnings } from './unshared.js';
import { explain, Walk } from './walk.js';
import { addWeakEntries, describeWeak } from './weak.js';

/** Bytes above which one of the program's modules is not worth copying for every task. */
const MAX_MODULE_SIZE = 2 ** 22;

/** For snapshots whose host does not ask what they reach. */
const UNREAD = new Reach();

/** What a snapshot needs from the shipper, and tells it. */
export interface SnapshotHost {
  readonly identities: Identities;
  /** Without it, the values of packages are copied field by field. */
  readonly table?: ClassTable;
  /** Called with what the walk has met, whenever it has gone as far as it can. */
  met(session: Session): void;
  /** Is told what the walk reaches. */
  readonly reach?: Reach;
  /** Compares the packages that have been reached. Without it, or its answer, their parts are copied. */
  readonly installed?: (usesPackages: boolean) => Promise<Installed | undefined>;
  /** Without it, the program's own modules that functions load are left to workers. */
  readonly warn?: (message: string) => void;
  /** It is only asked whether the value can travel. */
  readonly isTrial?: boolean;
  /** For the settings of the packages at `roots`: the only parts of those that workers already have. */
  readonly counterparts?: {
    readonly roots: ReadonlySet<string>;
    referenceTo(value: unknown): ReferenceNode | undefined;
    readonly copiesClass: (type: Function) => boolean;
  };
}

export type Subject =
  | { readonly kind: 'closure' | 'shared'; readonly value: unknown }
  | { readonly kind: 'taskClass'; readonly value: TaskClass };

/** A value and everything that it reaches, as they were at one moment. */
export class Snapshot {
  size = 0;
  /** It holds more than code, so a later snapshot of the same value could differ. */
  hasState = false;
  readonly handles: object[] = [];
  /** The root folders of the packages that it uses. */
  packages: readonly string[] = [];
  /** A step's objects and their nodes, by which to tell what another step has captured too. */
  readonly links: ReadonlyMap<unknown, Link>;
  /** The nodes of the functions that are used as values. */
  readonly exposed: ReadonlySet<number>;
  readonly origin: Origin;
  lostChanges: readonly LostChange[] = [];
  /** Some function in it assigns to a captured variable. */
  #assigns = false;
  envNames: readonly string[] = [];
  readonly #host: SnapshotHost;
  readonly #noun: string;
  readonly #shared: boolean;
  readonly #root: Slot;
  /** Until it is encoded. It holds a second copy of the data, so it is let go as early as can be. */
  #session: Session | undefined;
  #encoded: EncodedGraph | undefined;
  #settling: Promise<void> | undefined;
  /** Null once it is known that there is no answer. */
  #installed: Installed | null | undefined;

  constructor(host: SnapshotHost, subject: Subject, origin: Origin, limit: number) {
    const walk = new Walk(origin, limit);
    const session: Session = {
      walk,
      identities: host.identities,
      table: host.table ?? NO_CLASSES,
      functions: [],
      handles: this.handles,
      classes: new Set(),
      taskClasses: [],
      reach: host.reach ?? UNREAD,
      waiting: [],
      likelyInstalled: new Set(),
      installedPart: (visit) => this.#installedPart(session, visit),
      named: new Set(),
      laterChecks: [],
      modules: new Map(),
      liveExports: [],
      exposed: new Set(),
      copiesClass: host.counterparts?.copiesClass,
      weak: [],
      unshared: new Map(),
      views: new Map(),
    };
    this.links = subject.kind === 'closure' ? walk.links : new Map();
    this.exposed = session.exposed;
    this.#host = host;
    this.origin = origin;
    this.#noun = typeof subject.value === 'function' ? 'function' : 'value';
    this.#shared = subject.kind === 'shared';
    this.#session = session;
    this.#root = this.#explaining(() => rootOf(session, subject));
    this.#advance(session);
    for (const message of wholeLibraries(session))
      host.warn?.(`${origin.operation} at ${origin.callSite} ${message}`);
    // A package may know the objects and classes that it holds, even one that only a later step uses.
    const mayBeKnown =
      (session.reach.hasPackages && walk.nodes.length > 1) ||
      (session.classes.size > 0 && origin.operation !== 'a record');
    const isWhole =
      session.waiting.length === 0 &&
      session.laterChecks.length === 0 &&
      !(host.installed && (mayBeKnown || host.counterparts));
    if (isWhole && loadingsOf(session).length === 0) this.#encode(session);
  }

  /** Undefined until `settle` has finished. */
  get encoded(): EncodedGraph | undefined {
    return this.#encoded;
  }

  get handleIds(): Handle[] {
    return this.handles.map((object) => (object as { [HANDLE]: Handle })[HANDLE]);
  }

  /** Does what had to wait for the start of a job. */
  settle(): Promise<void> {
    return (this.#settling ??= this.#finish());
  }

  async #finish(): Promise<void> {
    const session = this.#session;
    if (!session) return;
    await this.#addOwnModules(session);
    await this.#resume(session);
    const collections = (!this.#host.isTrial && this.#installed?.collections) || [];
    const canTravel = async (values: unknown): Promise<boolean> =>
      (await this.#trial(values, Infinity)) !== undefined;
    // What packages keep about the copied objects follows them, and so does what they keep about that.
    for (
      const seen = new Map<object, Set<object>>();
      await addKept(session, collections, { seen, canTravel, warn: this.#host.warn });
    )
      await this.#resume(session);
    this.#explaining(() => session.laterChecks.forEach((check) => check()));
    this.#encode(session);
  }

  async #resume(session: Session): Promise<void> {
    do {
      this.#installed =
        (await this.#host.installed?.(
          this.packages.length > 0 ||
            session.waiting.length > 0 ||
            session.functions.some((it) => it.isInstalled),
        )) ?? null;
      for (const { visit, file } of session.waiting.splice(0)) {
        if (file !== undefined) await indexImports(file);
        session.walk.requeue(visit);
      }
      this.#advance(session);
    } while (session.waiting.length > 0);
    if (this.#installed) preferInstalled(session, this.#installed);
  }

  #installedPart({ waiting, likelyInstalled }: Session, visit: Visit): ReferenceNode | 'absent' | undefined {
    if (this.#installed !== undefined) return this.#installed?.counterpartOf(visit.value) ?? 'absent';
    return this.#host.installed && likelyInstalled.has(visit.value) ? void waiting.push({ visit }) : 'absent';
  }

  /** Looks at the loaders of the functions that the modules bring, too. */
  async #addOwnModules(session: Session): Promise<void> {
    const { warn } = this.#host;
    if (!warn) return;
    for (let done = 0, loading; (loading = loadingsOf(session)[done]); done++) {
      for (const { loader, visit, key, file, exports } of await ownModulesOf(loading)) {
        if (exports && (await this.#suitsCopying(exports[0]))) {
          (loader.copies ??= []).push([
            key,
            exposedSlot(session, exports[0], visit, 'part', `the module ${file}`),
          ]);
          this.#advance(session);
          continue;
        }
        warn(
          `${this.origin.operation} at ${this.origin.callSite} loads ${file} with ${loader.style}(), and the driver's state of that ` +
            "module cannot be copied. Each worker loads its own, which on sync is the driver's. Capture the values that the " +
            'function needs, or make what the module opens with sc.perWorker().',
        );
      }
    }
  }

  /** A module that assigns to its variables keeps something for later, and a copy would lose that with each task. */
  async #suitsCopying(exports: unknown): Promise<boolean> {
    const trial = await this.#trial(exports, MAX_MODULE_SIZE);
    return trial !== undefined && !trial.#assigns;
  }

  /** Undefined if `value` cannot travel. */
  async #trial(value: unknown, limit: number): Promise<Snapshot | undefined> {
    const host = { ...this.#host, warn: undefined, met: (): void => {}, isTrial: true };
    try {
      const trial = new Snapshot(host, { kind: 'closure', value }, this.origin, limit);
      await trial.settle();
      return trial;
    } catch (error) {
      if (error instanceof TsrddError) return undefined;
      throw error;
    }
  }

  #advance(session: Session): void {
    const { counterparts } = this.#host;
    this.#explaining(() => {
      withoutExportsOf(counterparts?.roots, () => {
        do session.walk.drain((visit) => counterparts?.referenceTo(visit.value) ?? describe(session, visit));
        while (addWeakEntries(session));
      });
      shareVariables(session);
      linkSearchParams(session);
    });
    this.packages = session.reach.add(session).packages;
    this.size = session.walk.size;
    this.hasState = session.walk.nodes.some(holdsState) || session.functions.some(capturesData);
    this.#assigns = session.functions.some(
      ({ variables, isProgram }) => isProgram && variables.some(({ free }) => free.written),
    );
    this.lostChanges = lostChanges(session);
    this.#host.met(session);
  }

  #explaining<T>(action: () => T): T {
    try {
      return keepingDebugger(action);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      throw explain(unsharedOn(this.#session!.unshared, error.trail) ?? error, this.origin, this.#noun);
    }
  }

  #encode(session: Session): void {
    const {
      walk: { nodes },
      functions,
      exposed,
    } = session;
    const { files, packages } = session.reach.add(session);
    this.packages = packages;
    for (const entry of functions) {
      const { node, variables, shape, visit } = entry;
      node.code = codeOf(entry);
      node.values = variables.map(({ slot }) => slot);
      const changes = variables.some(({ free }) => free.written) || shape.self?.onlyCalled === false;
      if (changes || node.properties || node.prototype || exposed.has(visit.index)) node.mutable = true;
    }
    this.envNames = envNamesIn(functions);
    const { operation, callSite } = this.origin;
    if (operation !== 'a record')
      for (const message of unsharedWarnings(session))
        this.#host.warn?.(`${operation} at ${callSite} ${message}`);
    this.#encoded = {
      bytes: encode({ root: this.#root, nodes }),
      files,
      shared: this.#shared,
    };
    this.#session = this.#installed = undefined;
  }
}

function rootOf(session: Session, { kind, value }: Subject): Slot {
  const { walk } = session;
  if (kind === 'taskClass') {
    const link = walk.reserve(value);
    walk.nodes[0] = describeTaskClass(
      session,
      { value, index: 0, from: undefined, edge: 'root', key: undefined },
      value,
    );
    return link;
  }
  if (kind !== 'shared' || typeof value !== 'object' || !isPlainData(value))
    return walk.slot(value, undefined, 'root');
  const bytes = encode(value);
  walk.size += bytes.length;
  return walk.add({ kind: 'serialized', bytes });
}

function describe(session: Session, visit: Visit): GraphNode | undefined {
  const { value } = visit;
  if (typeof value === 'function') return describeFunction(session, visit);
  if (typeof value === 'symbol') return describeSymbol(session, value);
  const exported = importedObject(session, visit);
  if (exported) return exported === 'waiting' ? undefined : exported;
  const installed = session.named.has(value) ? 'absent' : session.installedPart(visit);
  if (installed !== 'absent') return installed;
  return describeWeak(session, visit) ?? describeObject(session, visit);
}

function describeSymbol({ identities }: Session, symbol: symbol): GraphNode {
  const { description } = symbol;
  if (Symbol.keyFor(symbol) !== undefined) return { kind: 'symbol', description };
  const wellKnown = description?.replace(/^Symbol\./, '') ?? '';
  if (Reflect.get(Symbol, wellKnown) === symbol) return globalReference('Symbol', wellKnown);
  indexLoadedModules();
  return packageExport(symbol) ?? { kind: 'symbol', description, id: identities.numberOf(symbol) };
}

function holdsState(node: GraphNode | undefined): boolean {
  if (node?.kind !== 'function') return node?.kind === 'data';
  return node.properties !== undefined || (node.class?.staticPrivates.length ?? 0) > 0;
}

function capturesData({ variables }: FunctionEntry): boolean {
  return variables.some(({ value }) => typeof value !== 'function');
}

const codes = new WeakMap<object, BoundedMemo<Code>>();

/** Rendering a large class is slow, and a loop ships the same one again and again. */
function codeOf({ shape, place, name, strict, variables, constants, edits }: FunctionEntry): Code {
  const names = variables.map(({ free }) => free.name);
  const cells = variables.filter(({ inCell }) => inCell).map(({ free }) => free);
  let cache = codes.get(place);
  if (!cache) codes.set(place, (cache = new BoundedMemo(8)));
  const key = JSON.stringify([name, strict, names, cells.map((cell) => cell.name), edits]);
  return cache.get(key, () =>
    render({ shape, place, name, strict, variables: names, constants, cells, edits }),
  );
}
