// The rows of a file that stores columns. Each is an index into the vectors of a batch.
import type { ColumnInfo } from '@tsrdd/io/worker';
import { Unsupported, type Builder } from '../ir/builder.js';
import * as ir from '../ir/index.js';
import type { Expression, Variable } from '../ir/index.js';
import type { Needs } from '../summary/needs.js';
import { DateCell } from './dates.js';
import { buildOnce, Dynamic, NULL, UNDEFINED, Value, type Built } from './values.js';

const MOST_COLUMNS = 128;

/** A list, map, group or buffer. It can be handed on, but the user's own functions must look into it. */
class Opaque extends Value {
  readonly type = 'object';
  override readonly noun: string;
  readonly #variable: Variable;

  constructor(name: string, variable: Variable) {
    super();
    this.noun = `the row's ${name}`;
    this.#variable = variable;
  }

  override build(): Expression {
    return this.#variable;
  }
}

export class ColumnRow extends Value {
  readonly type = 'object';
  override readonly noun = 'the row';
  /** Those that are read. The loop names their vectors `column0`, `column1` and so on. */
  readonly columns: string[] = [];
  readonly #known: ReadonlyMap<string, ColumnInfo>;
  /** A row has one `Date` for each, however often it is read. */
  readonly #dates = new Map<string, DateCell>();

  constructor(columns: readonly ColumnInfo[]) {
    super();
    this.#known = new Map(columns.map((column) => [column.name, column]));
  }

  override member(out: Builder, key: string): Value {
    if (key in Object.prototype) throw new Unsupported(`the row's ${key} is read`);
    const column = this.#known.get(key);
    if (column === undefined) return UNDEFINED;
    if (!this.columns.includes(key) && this.columns.push(key) > MOST_COLUMNS)
      throw new RangeError('too many columns are read');
    const cell = ir.element(ir.variable(`column${this.columns.indexOf(key)}`), ir.variable('index'), 'any');
    const { holds, hasNulls } = column;
    if (holds === 'primitive') return Dynamic.of(out, 'any', cell);
    const present = (): Value => {
      if (holds === 'object') return new Opaque(key, out.let('any', cell));
      if (holds !== 'date') return Dynamic.of(out, holds, cell);
      if (!this.#dates.has(key)) this.#dates.set(key, new DateCell(out, cell));
      return this.#dates.get(key)!;
    };
    if (hasNulls) return out.branch(ir.op(cell, '!==', ir.NULL), present, () => NULL);
    out.require(ir.op(cell, '!==', ir.NULL));
    return present();
  }

  override build(out: Builder, needs: Needs, built: Built): Expression {
    buildOnce(this, built);
    const needed = needs.ofRow();
    const names = [...this.#known.keys()].filter(
      (name) => typeof needed === 'string' || needed.includes(name),
    );
    const fields = names.map((name) => ({
      key: name,
      value: this.member(out, name).build(out, needs, built),
    }));
    return ir.object(fields);
  }
}
