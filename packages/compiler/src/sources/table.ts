// The records of a shuffle or a cache, and of a join, group or sort of those. Samples say which forms to expect.
import { NO_FORM } from '@tsrdd/kernels/constants';
import {
  formOf,
  leavesIn,
  mapLeaves,
  mapTree,
  type Arrangement,
  type Sample,
  type StoredLeaf,
  type StoredType,
} from '@tsrdd/records';
import type { Builder } from '../ir/builder.js';
import * as ir from '../ir/index.js';
import type { Expression } from '../ir/index.js';
import { Indexed } from '../rewrite/arrays/indexed.js';
import { DateCell } from '../rewrite/dates.js';
import { MadeObject } from '../rewrite/objects.js';
import { EncodedCell, Undecoded } from '../rewrite/stored-values.js';
import { Span } from '../rewrite/text.js';
import { Dynamic, UNDEFINED, type Value } from '../rewrite/values.js';
import type { CellRequest, TableRequest } from '../runtime/compiled.js';
import type { Needs } from '../summary/facts/needs.js';
import { INDEX, Vectors, type LoopSource } from './source.js';

/** One input of an operator. */
export interface StoredSide {
  /** Each with how often it was seen. There are none if the input is not stored. */
  readonly samples: readonly (readonly [sample: Sample, count: number])[];
  /** Of an outer join. */
  readonly mayBeMissing?: boolean;
}

export interface TableInput {
  readonly format: 'table';
  readonly arrangement: Arrangement;
  readonly sides: readonly StoredSide[];
}

/** Each further form multiplies the code. */
const MOST_FORMS = 4;

/** The commonest forms. A cell that was seen to hold several types has none. */
function typesOf({ samples }: StoredSide): StoredType[] {
  const byForm = new Map<string, [type: StoredType, count: number]>();
  for (const [{ value }, count] of samples) {
    const form = JSON.stringify(formOf(value));
    const [known, total] = byForm.get(form) ?? [value, 0];
    const leaves = leavesIn(known);
    byForm.set(form, [
      mapLeaves(value, (leaf, cell) => (leaf === leaves[cell] ? leaf : 'primitive')),
      total + count,
    ]);
  }
  return (
    [...byForm]
      // Among the fields of a made object, a leading `#` marks a private one.
      .filter(([form]) => !form.includes('["#'))
      .sort(([a, [, countOfA]], [b, [, countOfB]]) => countOfB - countOfA || (a < b ? -1 : 1))
      .slice(0, MOST_FORMS)
      .map(([, [type]]) => type)
  );
}

/** Gives a value, of which `needs` are needed. */
type Read = (needs: Needs | undefined) => Value;

export class TableSource implements LoopSource {
  readonly vectors = new Vectors<CellRequest>();
  readonly #input: TableInput;
  readonly #types: readonly (readonly StoredType[])[];
  readonly #needs: Needs;

  /** `needs` only say which cells are worth reading as their types. Any other is decoded if it is used after all. */
  constructor(input: TableInput, needs: Needs) {
    this.#input = input;
    this.#types = input.sides.map(typesOf);
    this.#needs = needs;
  }

  record(out: Builder): Value {
    const { arrangement, sides } = this.#input;
    this.vectors.requireValid(out);
    if (arrangement === 'record') return this.#side(out, 0, this.#needs);
    const needs = this.#needs.of('1');
    const value =
      arrangement === 'pair' || arrangement === 'group'
        ? this.#side(out, 0, needs)
        : MadeObject.array(
            out,
            sides.map((_, side) => this.#side(out, side, needs?.of(String(side)))),
          );
    return MadeObject.array(out, [this.#key(out), value]);
  }

  request(): TableRequest {
    const forms = this.#types.map((types) => types.map(formOf));
    return { format: 'table', arrangement: this.#input.arrangement, forms, cells: this.vectors.requests };
  }

  #key(out: Builder): Value {
    const { sides } = this.#input;
    const [type, other] = new Set(sides.flatMap(({ samples }) => samples.map(([{ key }]) => key)));
    const cell = { side: sides.length, form: 0, cell: 0 };
    if (this.#needs.of('0') && other === undefined && (type === 'number' || type === 'text'))
      return this.#cell(out, type, cell, INDEX);
    return new EncodedCell(
      out,
      'key',
      (part) => this.vectors.at({ ...cell, as: 'encoded' }, part),
      () => ir.call('any', 'batch.keyAt', INDEX),
    );
  }

  #side(out: Builder, side: number, needs: Needs | undefined): Value {
    const types = this.#types[side];
    if (types.length === 0) return new Undecoded(out, () => ir.call('any', 'batch.valueAt', side, INDEX));
    if (!this.#input.arrangement.endsWith('group')) return this.#row(out, side, INDEX, needs);
    const firsts = this.vectors.declare(`firsts${side}`, ['firsts', side]);
    const [from, to] = [INDEX, ir.plus(INDEX, 1)].map((index) =>
      out.let('number', ir.op(ir.element(firsts, index), '-', ir.element(firsts, 0))),
    );
    return Indexed.of(out, {
      noun: 'the group',
      length: out.let('number', ir.op(to, '-', from)),
      areObjects: types.some((type) => formOf(type) !== 'primitive'),
      at: (place) => this.#row(out, side, out.let('number', ir.op(from, '+', place)), needs?.ofElements()),
    });
  }

  #row(out: Builder, side: number, row: Expression, needs: Needs | undefined): Value {
    const types = this.#types[side];
    const form = ir.element(this.vectors.declare(`forms${side}`, ['forms', side]), row);
    const read = (number: number): Value =>
      mapTree<StoredLeaf, Read>(types[number], {
        leaf: (leaf, cell) => (wanted) => {
          const isTyped = leaf === 'number' || leaf === 'text';
          return this.#cell(out, isTyped && !wanted ? 'primitive' : leaf, { side, form: number, cell }, row);
        },
        array: (elements) => (wanted) =>
          MadeObject.array(
            out,
            elements.map((element, i) => element(wanted?.of(String(i)))),
          ),
        object: (fields) => (wanted) =>
          new MadeObject(
            out,
            'object',
            fields.map(([name, field]) => [name, field(wanted?.of(name))]),
          ),
      })(needs);
    const present = (): Value => out.choose(types.length, (number) => ir.op(form, '===', number), read);
    return this.#input.sides[side].mayBeMissing
      ? out.branch(ir.op(form, '!==', NO_FORM), present, () => UNDEFINED)
      : present();
  }

  /** Asking for a cell as its type is what checks that, so it is asked for even if no code comes to read it. */
  #cell(out: Builder, leaf: StoredLeaf, cell: Omit<CellRequest, 'as'>, row: Expression): Value {
    const at = (as: CellRequest['as'], part: 'starts' | 'ends' | 'values'): Expression =>
      ir.element(this.vectors.array({ ...cell, as }, part), row);
    if (leaf === 'number') return Dynamic.of(out, 'number', at('number', 'values'));
    if (leaf === 'date')
      return new DateCell(out, out.let('number', at('number', 'values')), out.let('any', ir.UNDEFINED));
    if (leaf === 'text') return Span.of(out, at('text', 'starts'), at('text', 'ends'));
    return new EncodedCell(
      out,
      leaf,
      (part) => at('encoded', part),
      () => ir.call('any', 'batch.decode', at('encoded', 'starts')),
    );
  }
}
