// Makes the baseline of packages that this thread has just loaded.
import { getOrInsert } from '../collections.js';
import { isLink, type Link, type Slot } from '../graph.js';
import { builtinExport, LANGUAGE } from '../runtime/globals.js';
import { inspector, isOwnScope, peek, type ScopeView } from '../runtime/inspector.js';
import { types } from '../runtime/node.js';
import { nameIn, nameOfKey, partsOf, Variables, type Label } from '../runtime/parts.js';
import { hasIdentity, isNative, ownValue } from '../runtime/reflect.js';
import { mayBeProbed, shapeOf } from '../source/shape.js';
import { load } from '../wire.js';
import { belongsToRuntime, signatureOf, type BaselineNode, type PackageMap } from './baseline.js';
import { drawnBy, keepsEntropy, usedOnlyToDraw } from './randomness.js';

const MAX_NODES = 300_000;
/**
 * The inspector copies a whole scope for each function that it is asked about. Once a scope has cost this many
 * variables, the functions that it holds are taken to have no other, which keeps a huge bundle to seconds.
 */
const MAX_READS = 3e6;
/** Closures whose scopes are read, nearest the exports first. Each job reads most of those again. */
const MAX_CLOSURES = 3000;
/** How many of a scope's functions are tried as a way to assign to its variables. */
const MAX_TRIES = 40;

/** `name = `, `name++`, `++name` and `[name] = `. It spares most functions the parser. */
const ASSIGNMENT =
  /(?<![.\w$])([\w$]+)\s*(?:(?:[-+*/%&|^?]{1,2}|<<|>>>?)?=(?![=>])|\+\+|--)|(?:\+\+|--)\s*([\w$]+)|(?<![\w$)\]])[[{]([\w$\s,:]*)[\]}]\s*=(?![=>])/g;

function namesAssignedIn(source: string): string[] {
  return [...source.matchAll(ASSIGNMENT)].flatMap(([, a, b, pattern]) => a ?? b ?? pattern.split(/[\s,:]+/));
}

const SETTER = /^(?:set|config|use|init|enable|disable|register)(?![a-z])/;

export function mapPackages(exports: readonly unknown[], globals: readonly (string | symbol)[]): PackageMap {
  const walk = new Mapper();
  const roots = exports.map((value, index) => walk.part(value, undefined, String(index)));
  const globalSlot = (key: string | symbol): Slot =>
    walk.part(ownValue(globalThis, key), undefined, `.${nameOfKey(key)}`);
  const globalParts = new Map(globals.map((key) => [nameOfKey(key), globalSlot(key)]));
  const polyfills = LANGUAGE.flatMap((name) => {
    const top = Reflect.get(globalThis, name) as Function;
    const at = walk.part(top, undefined, `."${name}`) as Link;
    return [...walk.polyfillsIn(at), ...walk.polyfillsIn(walk.part(top.prototype, at[0], '."prototype'))];
  });
  walk.finish();
  const { nodes } = walk;
  const hasAddon = Object.keys(load.cache).some((file) => file.endsWith('.node'));
  const sources = nodes.flatMap(({ signature, scopes }) => (scopes ? signature : []));
  return {
    roots,
    nodes,
    globals: globalParts,
    polyfills,
    modules: [...walk.modules],
    addonSetters: hasAddon ? [...walk.natives].filter((name) => SETTER.test(name)) : [],
    drawn: new Set(sources.flatMap(drawnBy)),
    // A function as long as a library only builds that.
    remade: new Set(
      sources
        .filter(({ length }) => length < 50_000)
        .flatMap((source) => Array.from(source.matchAll(/\.([\w$]+)\s*=\s*[\w$.]+\(/g), ([, name]) => name)),
    ),
  };
}

class Mapper {
  readonly nodes: BaselineNode[] = [];
  readonly modules = new Set<string>();
  /** The names under which they hold native functions that are not Node's. */
  readonly natives = new Set<string>();
  #closures = 0;
  readonly #reads = new Map<number, number>();
  /** The nodes whose functions are not asked for their scopes, each with the scope that they are taken to have. */
  readonly #spared = new Map<number | undefined, number>();
  readonly #values: WeakKey[] = [];
  readonly #indexes = new Map<unknown, number>();
  /** The scopes met so far, by script and names. The inspector shows copies, so they are told apart by their values. */
  readonly #scopes = new Map<string, Variables[]>();
  /** The functions that see each scope. The depth is -1 if that is only assumed. */
  readonly #users = new Map<number, [node: number, depth: number][]>();

  part(value: unknown, holder: number | undefined, label: Label): Slot {
    if (!hasIdentity(value)) return value as Slot;
    let index = this.#indexes.get(value);
    if (index === undefined) {
      if (this.nodes.length === MAX_NODES)
        throw new Error('it is too large to be compared with a fresh copy');
      const signature = value instanceof Variables ? '' : signatureOf(value as WeakKey);
      this.#indexes.set(value, (index = this.nodes.push({ signature, holder, label }) - 1));
      this.#values.push(value as WeakKey);
    }
    return [index];
  }

  /** The nodes of the functions, other than the engine's, that a global or its prototype holds. */
  polyfillsIn(holder: Slot): number[] {
    if (!isLink(holder)) return [];
    return [...partsOf(this.#values[holder[0]] as object)].flatMap(([label, value]) =>
      typeof value === 'function' && !isNative(value) ? (this.part(value, holder[0], label) as Link) : [],
    );
  }

  finish(): void {
    for (let index = 0; index < this.nodes.length; index++) this.#describe(index);
    const described = this.nodes.length;
    for (let index = 0; index < described; index++) this.#describeWeakMap(index);
    for (let index = described; index < this.nodes.length; index++) this.#describe(index);
    const assignedBy = new Map<number, string[]>();
    for (const [scope, users] of this.#users) this.#findAssigned(this.nodes[scope], users, assignedBy);
    for (const [scope, users] of this.#users) this.#findDrawing(this.nodes[scope], users);
    for (let index = this.nodes.length - 1; index >= 0; index--)
      if (this.#users.get(index)?.length === 1) this.nodes[index].inert = this.#isInert(index);
    for (const node of this.nodes) {
      const drawing = this.nodes[node.holder ?? -1]?.drawing;
      if (!node.scopes && !node.assigned && (drawing === true || drawing?.has(node.label.slice(1))))
        node.drawing = true;
    }
  }

  #describe(index: number): void {
    const [node, value] = [this.nodes[index], this.#values[index]];
    if (typeof value === 'symbol') return;
    if (belongsToRuntime(value)) {
      const module = builtinExport(value)?.module;
      if (module?.kind === 'builtin') this.modules.add(`node:${module.name}`);
      else if (isNative(value)) this.natives.add(nameIn(node.label));
      return;
    }
    const assumed = this.#spared.get(node.holder);
    if (assumed !== undefined) this.#spared.set(index, assumed);
    if (typeof value === 'function' && assumed !== undefined) this.#users.get(assumed)!.push([index, -1]);
    else if (typeof value === 'function' && !isNative(value) && this.#isWorthReading(node)) {
      const { scopes, location } = inspector()!.internals(value);
      if (!location || inspector()!.script(location.scriptId).url.startsWith('node:')) return;
      node.scopes = scopes.filter(isOwnScope).map((view, depth) => {
        const names = Object.keys(view.object);
        const [at] = this.part(this.#known(view, names, location.scriptId), index, `(${depth}`) as [number];
        if (depth < scopes.length - 2 && !this.#users.has(at)) this.#closures++;
        if (!this.#users.get(at)?.push([index, depth])) this.#users.set(at, [[index, depth]]);
        this.#reads.set(at, (this.#reads.get(at) ?? 0) + names.length);
        if (this.#reads.get(at)! > MAX_READS && node.holder !== undefined) this.#spared.set(node.holder, at);
        return at;
      });
    }
    node.locked = !Object.isExtensible(value) && !types.isModuleNamespaceObject(value);
    node.parts = new Map();
    for (const [label, part] of partsOf(value)) node.parts.set(label, this.part(part, index, label));
  }

  /** An export always is. */
  #isWorthReading({ holder }: BaselineNode): boolean {
    return this.#closures < MAX_CLOSURES || holder === undefined || this.nodes[holder].holder === undefined;
  }

  #known(view: ScopeView, names: readonly string[], scriptId: string): Variables {
    const alike = getOrInsert(
      this.#scopes,
      `${scriptId} ${view.description} ${names.length} ${names[0]}`,
      () => [],
    );
    const same = alike.find((it) => names.every((name) => Object.is(peek(it.view, name), peek(view, name))));
    return same ?? alike[alike.push(new Variables(view)) - 1];
  }

  #describeWeakMap(index: number): void {
    const map = this.#values[index];
    if (types.isWeakSet(map)) this.nodes[index].weak = new Map();
    if (!types.isWeakMap(map)) return;
    const keys = this.#values.flatMap((key, at) => (map.has(key as object) ? [at] : []));
    this.nodes[index].weak = new Map(
      keys.map((at) => [at, this.part(map.get(this.#values[at] as object), index, `{${at}`)]),
    );
  }

  /** Whether all that is first reached through the node is constants, and functions with nothing added. */
  #isInert(index: number): boolean {
    const { parts = [], scopes = [], assigned, label } = this.nodes[index];
    const isBare = assigned
      ? assigned.size === 0
      : typeof this.#values[index] === 'function' || label === '."prototype';
    const isOwn = (part: Slot): part is [number] =>
      Array.isArray(part) && this.nodes[part[0]].holder === index;
    const held = [...parts].flatMap(([, part]) => (isOwn(part) && this.nodes[part[0]].parts ? part : []));
    return (
      isBare &&
      held.every((at) => this.#isInert(at)) &&
      scopes.every((at) => this.nodes[at].holder !== index || this.nodes[at].inert)
    );
  }

  #findDrawing(scope: BaselineNode, users: [number, number][]): void {
    const sourceOf = (part: Slot): string =>
      Array.isArray(part) && this.nodes[part[0]].scopes ? this.nodes[part[0]].signature : '';
    const variables = new Map(Array.from(scope.parts!, ([label, part]) => [label.slice(1), sourceOf(part)]));
    const sources = users.map(([user]) => this.nodes[user].signature);
    const names = usedOnlyToDraw(variables, sources);
    if (names.length > 0) scope.drawing = new Set(names);
  }

  #findAssigned(scope: BaselineNode, users: [number, number][], assignedBy: Map<number, string[]>): void {
    const sourceOf = ([user]: readonly number[]): string => this.nodes[user].signature;
    scope.assigned = new Set();
    const given = new Set<string>();
    for (const user of users) {
      const source = sourceOf(user);
      for (const name of getOrInsert(assignedBy, user[0], () => namesAssignedIn(source))) {
        if (!scope.parts!.has(`.${name}`) || keepsEntropy(source, name)) continue;
        const shape = shapeOf(source);
        if (shape && shape.self?.name !== name && !shape.free.some((it) => it.name === name && it.written))
          continue;
        scope.assigned.add(name);
        if (!/^[^(=]*\(\s*\)/.test(source) || /\b(?:arguments|this)\b/.test(source)) given.add(name);
      }
    }
    if (scope.assigned.size === 0) return;
    scope.derived = new Set([...scope.assigned].filter((name) => !given.has(name)));
    const counts = (name: string): boolean =>
      users.some((user) => sourceOf(user).includes(`++${name}`) || sourceOf(user).includes(`${name}++`));
    scope.counts = users.length === 1 && [...scope.assigned].some(counts);
    scope.via = users
      .filter((user) => user[1] >= 0 && mayBeProbed(sourceOf(user)))
      .sort((a, b) => sourceOf(a).length - sourceOf(b).length)
      .slice(0, MAX_TRIES)
      .find(([user]) => inspector()!.isHarmless(this.#values[user] as Function));
  }
}
