// Arrays, objects and instances that the code makes. Their fields are variables until they leave the compiled steps.
import { Unsupported, type Builder, type Mergeable, type Moves } from '../ir/builder.js';
import * as ir from '../ir/index.js';
import type { Expression } from '../ir/index.js';
import { Needs } from '../summary/needs.js';
import { buildOnce, Constant, indexOf, UNDEFINED, Value, type Built } from './values.js';

/** What an object holds at one point. Without `entries`, that depends on the way that the record took. */
class Fields implements Mergeable {
  readonly entries: ReadonlyMap<string, Value> | undefined;

  constructor(entries?: ReadonlyMap<string, Value>) {
    this.entries = entries;
  }

  merge(out: Builder, all: readonly Fields[], moves: Moves): Fields {
    const shapes = all.map(({ entries }) => entries && JSON.stringify([...entries.keys()]));
    if (shapes.some((shape) => shape === undefined || shape !== shapes[0])) return new Fields();
    const merged = [...this.entries!].map(([key, first]): [string, Value] => {
      const values = all.map(({ entries }) => entries!.get(key)!);
      return [key, values.every((value) => value === first) ? first : first.merge(out, values, moves)];
    });
    return new Fields(new Map(merged));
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

export class Made extends Value {
  readonly type = 'object';
  readonly kind: 'array' | 'object' | InstanceType | Copy;

  constructor(out: Builder, kind: Made['kind'], entries: Iterable<[string, Value]> = []) {
    super();
    this.kind = kind;
    out.state.set(this, new Fields(new Map(entries)));
  }

  static array(out: Builder, elements: readonly Value[]): Made {
    return new Made(
      out,
      'array',
      elements.map((element, i) => [String(i), element]),
    );
  }

  override get isArray(): boolean {
    return this.kind === 'array';
  }

  entries(out: Builder): ReadonlyMap<string, Value> {
    const { entries } = out.state.get(this) as Fields;
    if (entries === undefined) throw new Unsupported('the fields of an object depend on a condition');
    return entries;
  }

  override member(out: Builder, key: string): Value {
    const { kind } = this;
    const entries = this.entries(out);
    const found = entries.get(key) ?? (typeof kind === 'object' ? kind.member(this, key) : null);
    if (found !== null) return found;
    if (kind === 'array' && key === 'length') return new Constant(entries.size);
    if (key in (kind === 'array' ? Array : Object).prototype || key.startsWith('#'))
      throw new Unsupported(`the inherited ${key} is read`);
    return UNDEFINED;
  }

  set(out: Builder, key: string, value: Value): void {
    const { kind } = this;
    const entries = this.entries(out);
    const isPlain =
      kind === 'array'
        ? (indexOf(key) ?? Infinity) <= entries.size
        : key !== '__proto__' && (kind === 'object' || !kind.declares(key));
    if (!isPlain) throw new Unsupported(`${key} is assigned to`);
    out.state.set(this, new Fields(new Map(entries).set(key, value)));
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
    buildOnce(this, built);
    const entries = [...this.entries(out)];
    const isPair = this.kind === 'array' && entries.length === 2;
    // A method or getter may read any field.
    const isInstance = typeof this.kind === 'object' && !(this.kind instanceof Copy);
    const isOpen = isInstance || (needs.isPair && !isPair);
    const wanted = isOpen ? Needs.all('it is held by an instance') : needs;
    const fields = entries.map(([key, value]) => value.build(out, wanted.of(key) ?? new Needs(), built));
    return this.#literal(out, fields, wanted.without(entries.map(([key]) => key)));
  }
}

/** The elements of an array that the code made. */
export function elementsOf(out: Builder, value: Value): Value[] | undefined {
  return value instanceof Made && value.kind === 'array' ? [...value.entries(out).values()] : undefined;
}
