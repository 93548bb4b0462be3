// The rows of a file that stores columns.
import type { ColumnInfo, Request } from '@tsrdd/io/worker';
import { Row } from '../columns/row.js';
import { Unsupported, type Builder } from '../ir/builder.js';
import * as ir from '../ir/index.js';
import type { Expression } from '../ir/index.js';
import { DateCell } from '../rewrite/dates.js';
import { buildOnce, Dynamic, NULL, UNDEFINED, Value, type Built } from '../rewrite/values.js';
import type { Needs } from '../summary/facts/needs.js';
import { Vectors, type Source } from './source.js';

export class ColumnSource implements Source {
  readonly vectors = new Vectors();
  readonly #columns: readonly ColumnInfo[];

  constructor(columns: readonly ColumnInfo[]) {
    this.#columns = columns;
  }

  record(): Value {
    return new ColumnRow(this.#columns, this.vectors);
  }

  request(): Request {
    return { format: 'columns', columns: this.vectors.requests };
  }
}

/** A list, map, group or buffer. It can be handed on, but the user's own functions must look into it. */
class Opaque extends Value {
  readonly type = 'object';
  override readonly noun: string;
  readonly #variable: Expression;

  constructor(name: string, variable: Expression) {
    super();
    this.noun = `the row's ${name}`;
    this.#variable = variable;
  }

  override build(): Expression {
    return this.#variable;
  }
}

class ColumnRow extends Row {
  readonly names: readonly string[] | undefined;
  readonly #known: ReadonlyMap<string, ColumnInfo>;
  readonly #vectors: Vectors;
  /** A row has one `Date` for each, however often it is read. */
  readonly #dates = new Map<string, DateCell>();

  constructor(columns: readonly ColumnInfo[], vectors: Vectors) {
    super();
    const isFlat = columns.every(({ name, holds }) => holds !== 'object' && !(name in Object.prototype));
    this.names = isFlat ? columns.map(({ name }) => name) : undefined;
    this.#known = new Map(columns.map((column) => [column.name, column]));
    this.#vectors = vectors;
  }

  override requireRow(): boolean {
    return true;
  }

  override requireAbsent(out: Builder, key: string): void {
    if (this.#known.has(key)) super.requireAbsent(out, key);
  }

  override member(out: Builder, key: string): Value {
    if (key in Object.prototype) throw new Unsupported(`the row's ${key} is read`);
    const column = this.#known.get(key);
    if (column === undefined) return UNDEFINED;
    const cell = this.#vectors.at({ field: key, as: 'value' }, 'values');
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
    if (needs.setsPrototype) this.requireAbsent(out, '__proto__');
    const needed = needs.ofRow();
    const names = [...this.#known.keys()].filter(
      (name) => typeof needed === 'string' || needed.includes(name),
    );
    return ir.object(names.map((key) => ({ key, value: this.member(out, key).build(out, needs, built) })));
  }
}
