// A captured function and all that it reaches, as the analyses see it.
import { KINDS } from '@tsrdd/api/internal';
import type { Code, DataNode, FunctionNode, Graph, GraphNode, Slot } from '@tsrdd/closure';
import { decodeValue } from '@tsrdd/records';
import type { MethodDefinition } from 'acorn';
import { assignsToFree } from './bindings.js';
import { definitionOf } from './definition.js';
import { isCallable, staticKey, type Callable, type ClassSyntax } from './nodes.js';

/** A function or class of the program's. `index` is its node, which holds its variables. */
export interface Unit {
  readonly index: number;
  readonly code: Code;
  readonly syntax: Callable | ClassSyntax;
}

/** A method, or with `isGetter` a getter, and the class that declares it. */
export interface Method {
  readonly owner: Unit;
  readonly syntax: Callable;
  readonly isGetter: boolean;
}

const BUILT_IN_DATA = /^(?:RegExp|Date)$/;

/** The name of the kind of value that `node` is, such as `Date`, if the table of kinds describes it. */
function kindNameOf({ type, items }: DataNode): string | undefined {
  return type === 'kind' ? KINDS.find(({ tag }) => tag === items![0])?.name : undefined;
}

/** Of a date or a regular expression, which needs no table of classes. */
function contentOf({ items, bytes }: DataNode): readonly Slot[] {
  return bytes === undefined ? [items![2]] : decodeValue(bytes, undefined as never);
}

/** For a collection, a date or a regular expression. The last has a `lastIndex` from the start. */
export function hasAddedFields({ keys = [], properties = [], type }: DataNode): boolean {
  return (
    keys.length > 0 ||
    properties.some(({ key, value }) => type !== 'kind' || key !== 'lastIndex' || typeof value !== 'number')
  );
}

export class Closure {
  readonly root: Slot;
  /** Reading a property of anything that it holds, at any depth, runs no code but JavaScript's own. */
  readonly holdsOnlyData: boolean;
  /** A captured object holds a function, which a call through a computed path might reach. */
  readonly holdsFunctions: boolean;
  readonly #nodes: readonly GraphNode[];
  readonly #units = new Map<number, Unit | undefined>();

  constructor({ root, nodes }: Graph) {
    this.root = root;
    this.#nodes = nodes;
    this.holdsOnlyData = nodes.every((node) => node.kind !== 'data' || this.#isPlain(node));
    this.holdsFunctions = nodes.some((node) => node.kind === 'data' && this.#holdsFunction(node));
  }

  /** A link to each thing that it reaches, itself included. */
  get slots(): Slot[] {
    return this.#nodes.map((_, index) => [index]);
  }

  nodeOf(slot: Slot): GraphNode | undefined {
    return typeof slot === 'object' && slot !== null ? this.#nodes[slot[0]] : undefined;
  }

  unitOf(slot: Slot): Unit | undefined {
    const node = this.nodeOf(slot);
    if (node?.kind !== 'function') return undefined;
    const [index] = slot as readonly [number];
    if (!this.#units.has(index)) {
      const syntax = definitionOf(node.code);
      this.#units.set(index, syntax && { index, code: node.code, syntax });
    }
    return this.#units.get(index);
  }

  /** A variable that `unit` captures. `isFixed` unless its own code assigns to it. */
  variable(unit: Unit, name: string): { slot: Slot; position: number; isFixed: boolean } | undefined {
    const position = unit.code.variables.indexOf(name);
    if (position < 0) return undefined;
    const { values } = this.#nodes[unit.index] as FunctionNode;
    return { slot: values[position], position, isFixed: !assignsToFree(unit.syntax, name) };
  }

  /** What an own field of a captured object, array or function held when it was captured. */
  field(slot: Slot, key: string): { slot: Slot } | undefined {
    const node = this.nodeOf(slot);
    if (node?.kind !== 'data' && node?.kind !== 'function') return undefined;
    const special = node.properties?.find((property) => property.key === key);
    if (special !== undefined) return special.accessor ? undefined : { slot: special.value };
    if (node.kind === 'function') return undefined;
    const position = node.keys?.indexOf(key) ?? -1;
    if (position >= 0) return { slot: node.values![position] };
    if (node.type !== 'array' || !/^(?:0|[1-9]\d*)$/.test(key) || !(key in node.items!)) return undefined;
    return { slot: node.items![Number(key)] };
  }

  /** The elements of a plain captured array of strings, if it has from one to `most`. */
  strings(slot: Slot, most: number): string[] | undefined {
    const node = this.nodeOf(slot);
    if (
      node?.kind !== 'data' ||
      node.type !== 'array' ||
      node.prototype !== undefined ||
      !this.#isPlain(node)
    )
      return undefined;
    const { length } = node.items!;
    const strings = length > most ? [] : node.items!.filter((item) => typeof item === 'string');
    return length > 0 && strings.length === length ? strings : undefined;
  }

  /** The class of a captured instance. */
  classOf(slot: Slot): Unit | undefined {
    const node = this.nodeOf(slot);
    const prototype =
      node?.kind === 'data' && node.type === 'object' ? this.nodeOf(node.prototype) : undefined;
    return prototype?.kind === 'prototype' ? this.unitOf(prototype.of) : undefined;
  }

  /** `type` and the classes above it, if all are the program's own, and no more than their source says. */
  ancestry(type: Unit): Unit[] | undefined {
    const { syntax } = type;
    const part = (this.#nodes[type.index] as FunctionNode).class;
    if (isCallable(syntax) || part === undefined || part.prototypeProperties.length > 0) return undefined;
    const isKnown = syntax.body.body.every(
      (member) => member.type === 'StaticBlock' || staticKey(member) !== undefined,
    );
    if (!isKnown) return undefined;
    if (!syntax.superClass) return [type];
    const parent = this.unitOf(part.constants[0]);
    const above = parent && this.ancestry(parent);
    return above && [type, ...above];
  }

  /** Null if there is no such member. Undefined if that cannot be known, or it has a setter. */
  method(type: Unit, key: string, isStatic = false): Method | null | undefined {
    const ancestry = this.ancestry(type);
    for (const owner of ancestry ?? []) {
      const members = (owner.syntax as ClassSyntax).body.body.filter(
        (member): member is MethodDefinition =>
          member.type === 'MethodDefinition' && member.static === isStatic && staticKey(member) === key,
      );
      if (isStatic && (this.#nodes[owner.index] as FunctionNode).properties?.some((own) => own.key === key))
        return undefined;
      if (members.length === 0) continue;
      if (members.length > 1 || members[0].kind === 'set') return undefined;
      return { owner, syntax: members[0].value, isGetter: members[0].kind === 'get' };
    }
    return ancestry && null;
  }

  /** The dotted name of a captured built-in, such as `Math.max`. */
  globalName(slot: Slot): string | undefined {
    const node = this.nodeOf(slot);
    return node?.kind === 'reference' && node.module.kind === 'global' ? node.path.join('.') : undefined;
  }

  /** The source and flags of a captured regular expression that is nothing more. */
  regExp(slot: Slot): { pattern: string; flags: string } | undefined {
    const args = this.constructed(slot, 'RegExp');
    return args && { pattern: args[0] as string, flags: args[1] as string };
  }

  /** The arguments that rebuild a captured instance of the built-in class `name`. */
  constructed(slot: Slot, name: string): readonly Slot[] | undefined {
    const node = this.nodeOf(slot);
    if (node?.kind !== 'data' || kindNameOf(node) !== name || !this.#isPlain(node)) return undefined;
    return contentOf(node);
  }

  /** Whether `slot` is data through and through, so that nothing done with it runs the program's code. */
  isInert(slot: Slot): boolean {
    const seen = new Set([this.nodeOf(slot)]);
    // The set grows while it is walked.
    for (const node of seen) {
      if (node === undefined || node.kind === 'serialized') continue;
      if (node.kind !== 'data' || !this.#isPlain(node)) return false;
      if (kindNameOf(node) === 'RegExp' && /[gy]/.test(contentOf(node)[1] as string)) return false;
      for (const slots of [node.items, node.values, node.properties?.map(({ value }) => value)])
        for (const inner of slots ?? []) seen.add(this.nodeOf(inner));
    }
    return true;
  }

  #isPlain(node: DataNode): boolean {
    if (node.prototype !== undefined && node.prototype !== null) return false;
    if (node.properties?.some((property) => property.accessor || typeof property.key !== 'string'))
      return false;
    if (node.type === 'construct') return false;
    if (node.type === 'kind') return BUILT_IN_DATA.test(kindNameOf(node) ?? '') && !hasAddedFields(node);
    const isData = (slot: Slot): boolean => /^(?:data|serialized|)$/.test(this.nodeOf(slot)?.kind ?? '');
    const isHarmless = (slot: Slot): boolean => isData(slot) || this.nodeOf(slot)!.kind === 'function';
    const fields = [...(node.values ?? []), ...(node.properties ?? []).map(({ value }) => value)];
    // A function in a field is code only when it is called, unless it stands in for a built-in method.
    return (node.items ?? []).every(isHarmless) && fields.every(node.type === 'object' ? isHarmless : isData);
  }

  #holdsFunction({ items, values, properties }: DataNode): boolean {
    const isFunction = (slot: Slot): boolean => this.nodeOf(slot)?.kind === 'function';
    return [items, values, properties?.map(({ value }) => value)].some((slots) => slots?.some(isFunction));
  }
}
