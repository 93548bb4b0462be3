// Arrays, objects and instances that the code makes. Their fields are variables until they leave the compiled steps.
import { Unsupported, type Builder, type Mergeable, type Moves, type State } from '../ir/builder.js';
import * as ir from '../ir/index.js';
import type { Expression, Statement } from '../ir/index.js';
import { Needs } from '../summary/facts/needs.js';
import {
  buildEach,
  buildOnce,
  Constant,
  indexOf,
  mergeValues,
  UNDEFINED,
  Value,
  type Built,
} from './values.js';

const MOST_LAYOUTS = 16;
const [NO, YES] = [new Constant(false), new Constant(true)];

class Hole extends Value {
  readonly type = 'object';
  override readonly noun = 'a hole in an array';
}

/** Stands among the entries of an array for an element that was never set, as in `Array(3)`. */
export const HOLE: Value = new Hole();

/** The fields of an object, in the order in which they were added. */
export type FieldValues = ReadonlyMap<string, Value>;

/** Equal for layouts that differ only in the values of their fields. */
export function signatureOf(layout: FieldValues): string {
  return JSON.stringify([...layout].map(([key, value]) => (value === HOLE ? null : key)));
}

/** What an object holds at one point. */
class Fields implements Mergeable {
  /** Several, if its fields or its length depend on the way that the record took. None, if there are too many. */
  readonly layouts: readonly FieldValues[];
  /** Whether `MadeObject.retire` was called on that way. */
  readonly isRetired: Value;
  /** The number of the layout that holds. */
  readonly tag: Expression;

  constructor(layouts: readonly FieldValues[], isRetired: Value, tag: Expression = ir.literal(0)) {
    this.layouts = layouts;
    this.isRetired = isRetired;
    this.tag = tag;
  }

  merge(out: Builder, all: readonly Fields[], moves: Moves): Fields {
    const isRetired = mergeValues(
      out,
      all.map((fields) => fields.isRetired),
      moves,
    );
    const alike = new Map<string, { layouts: FieldValues[]; moves: Statement[][] }>();
    for (const [way, { layouts, tag }] of all.entries()) {
      if (layouts.length === 0) return new Fields([], isRetired);
      for (const [i, layout] of layouts.entries()) {
        const own: Statement[] = [];
        moves[way].push(ir.when(ir.op(tag, '===', i), own));
        const signature = signatureOf(layout);
        const group = alike.get(signature) ?? { layouts: [], moves: [] };
        alike.set(signature, group);
        group.layouts.push(layout);
        group.moves.push(own);
      }
    }
    if (alike.size > MOST_LAYOUTS) return new Fields([], isRetired);
    const tag = alike.size > 1 ? out.variable('number') : undefined;
    const layouts = [...alike.values()].map((group, i): FieldValues => {
      if (tag !== undefined) for (const own of group.moves) own.push(ir.set(tag, i));
      const merge = (key: string): Value =>
        mergeValues(
          out,
          group.layouts.map((layout) => layout.get(key)!),
          group.moves,
        );
      return new Map([...group.layouts[0].keys()].map((key) => [key, merge(key)]));
    });
    return new Fields(layouts, isRetired, tag);
  }
}

/** The class of an instance. */
export interface InstanceType {
  /** Code for the class itself. */
  code(): Expression;
  /** A method, or what a getter gives. Null if the class has no such member. */
  member(instance: Value, key: string): Value | null;
  declares(key: string): boolean;
}

/** Of an object that starts as a copy of a row: the fields that it was not given are the row's. */
export class Copy {
  readonly row: Value;
  readonly #out: Builder;

  constructor(out: Builder, row: Value) {
    this.#out = out;
    this.row = row;
  }

  member(_instance: Value, key: string): Value {
    return this.row.member(this.#out, key);
  }

  declares(): boolean {
    return false;
  }
}

export class MadeObject extends Value {
  readonly type = 'object';
  readonly kind: 'array' | 'object' | InstanceType | Copy;

  constructor(out: Builder, kind: MadeObject['kind'], entries: Iterable<[string, Value]> = []) {
    super();
    this.kind = kind;
    out.state.set(this, new Fields([new Map(entries)], NO));
  }

  static array(out: Builder, elements: readonly Value[]): MadeObject {
    return new MadeObject(
      out,
      'array',
      elements.map((element, i) => [String(i), element]),
    );
  }

  override get isArray(): boolean {
    return this.kind === 'array';
  }

  #fields(out: Builder): Fields {
    return out.state.get(this) as Fields;
  }

  /** Each that it may have here. */
  layouts(out: Builder): readonly FieldValues[] {
    return this.#fields(out).layouts;
  }

  /** Its one layout. Where it may have several, ask within `each`. */
  entries(out: Builder): FieldValues {
    const { layouts, isRetired } = this.#fields(out);
    if (layouts.length !== 1) throw new Unsupported('the fields of an object depend on a condition');
    if (isRetired === YES)
      throw new Unsupported('an object is used apart from the array that it was sorted in');
    out.require(ir.not(isRetired.isTruthy(out)));
    return layouts[0];
  }

  /** Its one layout, in the order in which JavaScript lists fields: `{ b, 1 }` has `1` first. */
  listed(out: Builder): [string, Value][] {
    return Object.entries(Object.fromEntries(this.entries(out)));
  }

  override each(out: Builder, use: (value: Value) => Value): Value {
    const { layouts, tag } = this.#fields(out);
    if (layouts.length < 2) return use(this);
    return out.choose(
      layouts.length,
      (i) => ir.op(tag, '===', i),
      (i) => {
        this.#hold(out, layouts[i]);
        return use(this);
      },
    );
  }

  #hold(out: Builder, layout: FieldValues): void {
    out.state.set(this, new Fields([layout], this.#fields(out).isRetired));
  }

  /** Of an array. */
  setElements(out: Builder, elements: readonly Value[]): void {
    this.#hold(out, new Map(elements.map((element, i) => [String(i), element])));
  }

  /** Another object has taken its place, and would not see changes to this one. So it may not be used again. */
  retire(out: Builder): void {
    out.state.set(this, new Fields([this.entries(out)], YES));
  }

  /** The fields whose values differ from those in `earlier`. Undefined if more than values has changed. */
  changedSince(out: Builder, earlier: State): string[] | undefined {
    const both = [earlier.get(this) as Fields, this.#fields(out)];
    if (both.some(({ layouts }) => layouts.length !== 1) || both[0].isRetired !== both[1].isRetired)
      return undefined;
    const [before, now] = both.map(({ layouts }) => layouts[0]);
    if (signatureOf(before) !== signatureOf(now)) return undefined;
    return [...now.keys()].filter((key) => now.get(key) !== before.get(key));
  }

  override member(out: Builder, key: string): Value {
    if (this.layouts(out).length > 1) return this.each(out, () => this.member(out, key));
    const { kind } = this;
    const entries = this.entries(out);
    const found = entries.get(key) ?? (typeof kind === 'object' ? kind.member(this, key) : null);
    if (found !== null) return found === HOLE ? UNDEFINED : found;
    if (kind === 'array' && key === 'length') return new Constant(entries.size);
    if (key in (kind === 'array' ? Array : Object).prototype || key.startsWith('#'))
      throw new Unsupported(`the inherited ${key} is read`);
    return UNDEFINED;
  }

  set(out: Builder, key: string, value: Value): void {
    if (this.layouts(out).length > 1)
      return void this.each(out, () => (this.set(out, key, value), UNDEFINED));
    const { kind } = this;
    const entries = this.entries(out);
    const isPlain =
      kind === 'array'
        ? (indexOf(key) ?? Infinity) <= entries.size
        : key !== '__proto__' && (kind === 'object' || !kind.declares(key));
    if (!isPlain) throw new Unsupported(`${key} is assigned to`);
    this.#hold(out, new Map(entries).set(key, value));
  }

  /** The same object, with `fields` as the code for its fields. */
  #literal(out: Builder, fields: readonly Expression[], needs: Needs): Expression {
    const { kind } = this;
    if (kind === 'array') return ir.array(fields);
    const keys = [...this.entries(out).keys()];
    if (keys.some((key) => key.startsWith('#'))) throw new Unsupported('an instance has private fields');
    const own = keys.map((key, i) => ({ key, value: fields[i] }));
    if (kind instanceof Copy) return ir.object([{ spread: kind.row.build(out, needs, new Set()) }, ...own]);
    if (kind === 'object') return ir.object(own);
    const blank = ir.call('any', 'Object.create', ir.member(kind.code(), 'prototype'));
    return ir.call('any', 'Object.assign', blank, ir.object(own));
  }

  override build(out: Builder, needs: Needs, built: Built): Expression {
    if (this.layouts(out).length > 1) return buildEach(out, this, needs, built);
    buildOnce(this, built);
    const entries = [...this.entries(out)];
    const isPair = this.kind === 'array' && entries.length === 2;
    // A method or getter may read any field.
    const isInstance = typeof this.kind === 'object' && !(this.kind instanceof Copy);
    const isOpen = isInstance || (needs.isPair && !isPair);
    const wanted = isOpen ? Needs.all('it is held by an instance') : needs;
    const fields = entries.map(([key, value]) => value.buildPart(out, wanted.of(key), built));
    return this.#literal(out, fields, wanted.without(entries.map(([key]) => key)));
  }
}

/** The elements of an array that the code made, which must have one layout. */
export function elementsOf(out: Builder, value: Value): Value[] | undefined {
  if (!(value instanceof MadeObject && value.isArray)) return undefined;
  const elements = [...value.entries(out).values()];
  if (elements.includes(HOLE)) throw new Unsupported('an array has holes');
  return elements;
}

/** What iterating a made array gives, in which a hole is undefined. */
export function valuesOf(out: Builder, array: MadeObject): Value[] {
  return [...array.entries(out).values()].map((element) => (element === HOLE ? UNDEFINED : element));
}
