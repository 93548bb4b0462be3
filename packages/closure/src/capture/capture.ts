import { TsrddError, type Origin } from '@tsrdd/api';
import type { Graph, GraphNode, Link, Slot } from '../graph.js';
import { globalReference } from '../runtime/globals.js';
import { keepingDebugger } from '../runtime/inspector.js';
import { indexImports, packageExport, withoutExportsOf } from '../runtime/packages.js';
import { codeOf } from '../source/render.js';
import { decode, encode, type EncodedGraph } from '../wire.js';
import { shareVariables } from './cells.js';
import { envNamesIn } from './env-names.js';
import { describeFunction, describeTaskClass } from './functions.js';
import { importedObject, warnOfWholeLibraries } from './imported-objects.js';
import { addKept, preferInstalled } from './installed.js';
import { lostChanges, type LostChange } from './lost-changes.js';
import { describeObject, linkSearchParams } from './objects.js';
import { loadingsOf, ownModulesOf } from './own-modules.js';
import { isPlainData } from './plain-data.js';
import type { TaskClass } from './task-classes.js';
import { explain, ShipError, type Visit } from './path.js';
import { unsharedOn, warnOfUnshared } from './unshared.js';
import { Walk, type CaptureHost, type FunctionEntry } from './walk.js';
import { addWeakEntries, describeWeak, type WeakEntries } from './weak.js';

/** Bytes above which one of the program's modules is not worth copying for every task. */
const MAX_MODULE_SIZE = 2 ** 22;

export type Subject =
  | { readonly kind: 'closure' | 'shared'; readonly value: unknown }
  | { readonly kind: 'taskClass'; readonly value: TaskClass };

/** A value and everything that it reaches, as they were at one moment. */
export class Capture {
  /** About how many bytes it takes. */
  size = 0;
  /** It holds more than code, so a later capture of the same value could differ. */
  hasState = false;
  /** The broadcasts and accumulators that it refers to. */
  readonly handles: object[];
  /** The root folders of the packages that it uses. */
  packages: readonly string[] = [];
  /** A step's objects and their nodes, by which to tell what another step has captured too. */
  readonly links: ReadonlyMap<unknown, Link>;
  /** The nodes of the functions that are used as values. */
  readonly exposed: ReadonlySet<number>;
  readonly origin: Origin;
  lostChanges: readonly LostChange[] = [];
  envNames: readonly string[] = [];
  /** Undefined until `settle` has finished. */
  encoded: EncodedGraph | undefined;
  /** Some function in it assigns to a captured variable. */
  #assigns = false;
  readonly #noun: string;
  readonly #shared: boolean;
  readonly #root: Slot;
  /** Until it is encoded. It holds a second copy of the data, so it is let go as early as can be. */
  #walk: Walk | undefined;
  #settling: Promise<void> | undefined;

  constructor(host: CaptureHost, subject: Subject, origin: Origin, limit: number) {
    const walk = (this.#walk = new Walk(host, origin, limit));
    this.links = subject.kind === 'closure' ? walk.links : new Map();
    this.handles = walk.handles;
    this.exposed = walk.exposed;
    this.origin = origin;
    this.#noun = typeof subject.value === 'function' ? 'function' : 'value';
    this.#shared = subject.kind === 'shared';
    this.#root = this.#explaining(() => rootOf(walk, subject));
    this.#advance(walk);
    warnOfWholeLibraries(walk);
    // A package may know the objects and classes that it holds, even one that only a later step uses.
    const mayBeKnown =
      (walk.reach.hasPackages && walk.nodes.length > 1) ||
      (walk.classes.size > 0 && origin.operation !== 'a record');
    const mustWait = walk.waiting.length > 0 || walk.laterChecks.length > 0 || loadingsOf(walk).length > 0;
    if (!mayBeKnown && !mustWait && !host.counterparts) this.#encode(walk);
  }

  /** Does what had to wait for the start of a job. */
  settle(): Promise<void> | undefined {
    return (this.#settling ??= this.#walk && this.#finish(this.#walk));
  }

  async #finish(walk: Walk): Promise<void> {
    if (walk.host.warn) await this.#addOwnModules(walk);
    const canTravel = async (values: unknown): Promise<boolean> =>
      (await Capture.#trial(walk, values)) !== undefined;
    const kept = new Map<object, WeakEntries>();
    // What packages keep about the copied objects follows them, and so does what they keep about that.
    do await this.#resume(walk);
    while (!walk.host.isTrial && (await addKept(walk, kept, canTravel)));
    this.#explaining(() => walk.laterChecks.forEach((check) => check()));
    this.#encode(walk);
  }

  async #resume(walk: Walk): Promise<void> {
    do {
      const usesPackages =
        this.packages.length > 0 || walk.waiting.length > 0 || walk.functions.some((it) => it.isInstalled);
      walk.installed = (await walk.host.installed(usesPackages)) ?? null;
      for (const { visit, file } of walk.waiting.splice(0)) {
        if (file !== undefined) await indexImports(file);
        walk.requeue(visit);
      }
      this.#advance(walk);
    } while (walk.waiting.length > 0);
    if (walk.installed) preferInstalled(walk, walk.installed);
  }

  /** Looks at the loaders of the functions that the modules bring, too. */
  async #addOwnModules(walk: Walk): Promise<void> {
    for (let done = 0, loading; (loading = loadingsOf(walk)[done]); done++) {
      const { loader, entry } = loading;
      for (const { key, file, exports } of await ownModulesOf(loading)) {
        const trial = exports && (await Capture.#trial(walk, exports[0], MAX_MODULE_SIZE));
        // A module that assigns to its variables keeps something for later, and a copy would lose that with each task.
        if (trial && !trial.#assigns) {
          (loader.copies ??= []).push([
            key,
            walk.exposedSlot(exports[0], entry.visit, 'part', `the module ${file}`),
          ]);
          this.#advance(walk);
          continue;
        }
        walk.warn(
          `loads ${file} with ${loader.style}(), and the driver's state of that module cannot be copied. Each worker loads its own, ` +
            "which on sync is the driver's. Capture the values that the function needs, or make what the module opens with sc.perWorker().",
        );
      }
    }
  }

  /** Undefined if `value` cannot travel. */
  static async #trial(
    { host, origin }: Walk,
    value: unknown,
    limit = Infinity,
  ): Promise<Capture | undefined> {
    try {
      const quiet = { ...host, warn: undefined, met: undefined, isTrial: true };
      const trial = new Capture(quiet, { kind: 'closure', value }, origin, limit);
      await trial.settle();
      return trial;
    } catch (error) {
      if (error instanceof TsrddError) return undefined;
      throw error;
    }
  }

  #advance(walk: Walk): void {
    const { counterparts, met } = walk.host;
    this.#explaining(() => {
      withoutExportsOf(counterparts?.roots, () => {
        do walk.drain((visit) => counterparts?.referenceTo(visit.value) ?? describe(walk, visit));
        while (addWeakEntries(walk));
      });
      shareVariables(walk);
      linkSearchParams(walk);
    });
    this.packages = walk.reach.add(walk).packages;
    this.size = walk.size;
    this.hasState = walk.nodes.some(holdsState) || walk.functions.some(capturesData);
    this.#assigns = walk.functions.some((entry) => entry.isProgram && assigns(entry));
    this.lostChanges = lostChanges(walk);
    met?.(walk);
  }

  #explaining<T>(action: () => T): T {
    try {
      return keepingDebugger(action);
    } catch (error) {
      if (!(error instanceof ShipError)) throw error;
      throw explain(unsharedOn(this.#walk!, error.path) ?? error, this.origin, this.#noun);
    }
  }

  #encode(walk: Walk): void {
    const { files, packages } = walk.reach.add(walk);
    this.packages = packages;
    for (const entry of walk.functions) {
      const { node, variables, shape, visit } = entry;
      node.code = codeOf(entry);
      node.values = variables.map(({ slot }) => slot);
      const changes = assigns(entry) || shape.self?.onlyCalled === false;
      if (changes || node.properties || node.prototype || walk.exposed.has(visit.index)) node.mutable = true;
    }
    this.envNames = envNamesIn(walk.functions);
    if (this.origin.operation !== 'a record') warnOfUnshared(walk);
    this.encoded = { bytes: encode({ root: this.#root, nodes: walk.nodes }), files, shared: this.#shared };
    this.#walk = undefined;
  }
}

/** The graph that workers will rebuild, for the compiler to look at. */
export async function graphOf(capture: Capture): Promise<Graph> {
  await capture.settle();
  return decode<Graph>(capture.encoded!.bytes);
}

function rootOf(walk: Walk, { kind, value }: Subject): Slot {
  if (kind === 'taskClass') {
    const link = walk.reserve(value);
    walk.nodes[0] = describeTaskClass(walk, { value, index: 0, edge: 'root' }, value);
    return link;
  }
  if (kind !== 'shared' || typeof value !== 'object' || !isPlainData(value))
    return walk.slot(value, undefined, 'root');
  const bytes = encode(value);
  walk.size += bytes.length;
  return walk.add({ kind: 'serialized', bytes });
}

function describe(walk: Walk, visit: Visit): GraphNode | undefined {
  const { value } = visit;
  if (typeof value === 'function') return describeFunction(walk, visit);
  if (typeof value === 'symbol') return describeSymbol(walk, value);
  const exported = importedObject(walk, visit);
  if (exported) return exported === 'waiting' ? undefined : exported;
  const installed = walk.named.has(value) ? 'absent' : walk.installedPart(visit);
  if (installed !== 'absent') return installed;
  return describeWeak(walk, visit) ?? describeObject(walk, visit);
}

function describeSymbol({ identities }: Walk, symbol: symbol): GraphNode {
  const { description } = symbol;
  if (Symbol.keyFor(symbol) !== undefined) return { kind: 'symbol', description };
  const wellKnown = description?.replace(/^Symbol\./, '') ?? '';
  if (Reflect.get(Symbol, wellKnown) === symbol) return globalReference('Symbol', wellKnown);
  return packageExport(symbol) ?? { kind: 'symbol', description, id: identities.numberOf(symbol) };
}

function holdsState(node: GraphNode | undefined): boolean {
  if (node?.kind !== 'function') return node?.kind === 'data';
  return node.properties !== undefined || (node.class?.staticPrivates.length ?? 0) > 0;
}

function capturesData({ variables }: FunctionEntry): boolean {
  return variables.some(({ value }) => typeof value !== 'function');
}

function assigns({ variables }: FunctionEntry): boolean {
  return variables.some(({ free }) => free.written);
}
