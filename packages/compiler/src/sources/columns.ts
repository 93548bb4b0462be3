// The rows of a file that stores columns.
import type { ColumnInfo, ColumnRequest, Request } from '@tsrdd/io/worker';
import { Row } from '../columns/row.js';
import { Unsupported, type Builder } from '../ir/builder.js';
import * as ir from '../ir/index.js';
import type { Body, Expression } from '../ir/index.js';
import { DateCell } from '../rewrite/dates.js';
import { Span } from '../rewrite/text.js';
import { buildOnce, Dynamic, NULL, UNDEFINED, Value, type Built } from '../rewrite/values.js';
import { Needs } from '../summary/facts/needs.js';
import { oncePerEntry } from './per-entry.js';
import { Vectors, type LoopSource } from './source.js';

/** Where a column is. */
type ColumnPath = Pick<ColumnRequest, 'field' | 'within'>;

/** A column may take a vector for its values, its nulls and its entries. */
const MOST_VECTORS = 3 * 256;

export class ColumnSource implements LoopSource {
  readonly vectors = new Vectors(MOST_VECTORS);
  readonly #columns: readonly ColumnInfo[];
  #row: ColumnRow | undefined;

  constructor(columns: readonly ColumnInfo[]) {
    this.#columns = columns;
  }

  record(): Value {
    return (this.#row = new ColumnRow(this.#columns, this.vectors, []));
  }

  /** The field of the row whose own value `value` is, if there is one. `definitions` are those of the code so far. */
  columnOf(value: Value, definitions: ReadonlyMap<string, Expression>): ColumnInfo | undefined {
    const cells = this.#row!.cells;
    if (cells.has(value) || !(value instanceof Dynamic)) return cells.get(value);
    // `+row.id` copies the number.
    for (
      let code: Expression | undefined = value.code();
      code?.kind === 'variable';
      code = definitions.get(code.name)
    )
      for (const [cell, column] of cells) if (cell instanceof Dynamic && cell.code() === code) return column;
    return undefined;
  }

  improve(out: Builder, body: Body): Body {
    const { vectors } = this;
    let memos = 0;
    return oncePerEntry<string>(body, out.constants, {
      columnOf(array) {
        const { field, within, as } = vectors.requestOf(array) ?? {};
        return as === 'number' || as === 'text' ? JSON.stringify({ field, within }) : undefined;
      },
      memoFor(place) {
        out.idioms.add('dictionaries');
        return vectors.memo({ ...(JSON.parse(place) as ColumnPath), as: 'entry' }, memos++);
      },
    });
  }

  request(): Request {
    return { format: 'columns', columns: this.vectors.requests };
  }
}

/** The path to each field that is needed whole, or to a name that is not a field if nothing of a group is. */
export function subfieldsOf(columns: readonly ColumnInfo[], needs: Needs): string[][] {
  return columns.flatMap(({ name, fields }) => {
    const own = needs.of(name);
    if (own === undefined) return [];
    const isPartial =
      fields !== undefined && typeof own.ofRow() === 'object' && !own.isIterated && !own.setsPrototype;
    if (!isPartial || fields.some((field) => field.name in Object.prototype)) return [[name]];
    const below = subfieldsOf(fields, own);
    return below.length === 0 ? [[name, 'toString']] : below.map((path) => [name, ...path]);
  });
}

/** A map, a buffer, or a list that has those. It can be handed on, but the user's own functions must look into it. */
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

/** The text of a decimal, whose number the reader has without it. */
class Decimal extends Span {
  readonly #number: () => Expression;

  constructor({ start, end }: Span, number: () => Expression) {
    super(start, end);
    this.#number = number;
  }

  override toNumber(out: Builder): Expression {
    out.idioms.add('numbers');
    return out.let('number', this.#number());
  }

  override parse(
    out: Builder,
    slowly: (text: Expression) => Expression,
    quickly?: (number: Expression) => Expression,
  ): Expression {
    return quickly === undefined ? this.toNumber(out) : super.parse(out, slowly, quickly);
  }
}

/** A row, or a group within one. */
class ColumnRow extends Row {
  readonly names: readonly string[] | undefined;
  /** What its fields have been read as. */
  readonly cells = new Map<Value, ColumnInfo>();
  readonly #known: ReadonlyMap<string, ColumnInfo>;
  readonly #vectors: Vectors;
  readonly #path: readonly string[];
  /** A row has one `Date` or group for each, however often it is read. */
  readonly #objects = new Map<string, Value>();

  constructor(columns: readonly ColumnInfo[], vectors: Vectors, path: readonly string[]) {
    super();
    this.names = columns.every(isTakenApart) ? columns.map(({ name }) => name) : undefined;
    this.#known = new Map(columns.map((column) => [column.name, column]));
    this.#vectors = vectors;
    this.#path = path;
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
    const cell = this.#cell(out, column);
    this.cells.set(cell, column);
    return cell;
  }

  #cell(out: Builder, column: ColumnInfo): Value {
    const { holds, hasNulls, isTyped, fields } = column;
    const [field, ...within] = [...this.#path, column.name];
    const place: ColumnPath = within.length === 0 ? { field } : { field, within };
    if (holds === 'primitive')
      return Dynamic.of(out, 'any', this.#vectors.at({ ...place, as: 'value' }, 'values'));
    const value = (): Value =>
      isTyped ? this.#typed(out, column, place) : this.#untyped(out, column, place);
    // The reader gives no vectors for rows in which a typed column has a null that it should not.
    if ((isTyped || column.isOfPath) && !hasNulls) return value();
    const isPresent =
      isTyped || fields
        ? ir.op(this.#vectors.at({ ...place, as: 'present' }, 'values'), '!==', 0)
        : ir.op(this.#vectors.at({ ...place, as: 'value' }, 'values'), '!==', ir.NULL);
    if (hasNulls) return out.branch(isPresent, value, () => NULL);
    out.require(isPresent);
    return value();
  }

  #typed(out: Builder, { name, holds, isDecimal }: ColumnInfo, place: ColumnPath): Value {
    const vectors = this.#vectors;
    const number = (): Expression => vectors.at({ ...place, as: 'number' }, 'values');
    if (holds === 'date') return this.#object(name, () => new DateCell(out, number()));
    if (holds === 'boolean') return Dynamic.of(out, holds, ir.op(number(), '!==', 0));
    if (holds === 'number') return Dynamic.of(out, holds, number());
    const text = Span.of(
      out,
      vectors.at({ ...place, as: 'text' }, 'starts'),
      vectors.at({ ...place, as: 'text' }, 'ends'),
    );
    return isDecimal ? new Decimal(text, number) : text;
  }

  #untyped(out: Builder, { name, holds, fields, isPlain }: ColumnInfo, place: ColumnPath): Value {
    if (fields) return this.#object(name, () => new ColumnRow(fields, this.#vectors, [...this.#path, name]));
    const cell = this.#vectors.at({ ...place, as: 'value' }, 'values');
    if (holds === 'date') return this.#object(name, () => new DateCell(out, cell));
    if (holds !== 'object') return Dynamic.of(out, holds as ir.Type, cell);
    return isPlain ? Dynamic.of(out, 'any', cell) : new Opaque(name, out.let('any', cell));
  }

  #object(name: string, make: () => Value): Value {
    if (!this.#objects.has(name)) this.#objects.set(name, make());
    return this.#objects.get(name)!;
  }

  override build(out: Builder, needs: Needs, built: Built): Expression {
    buildOnce(this, built);
    if (needs.setsPrototype) this.requireAbsent(out, '__proto__');
    const needed = needs.ofRow();
    const names = [...this.#known.keys()].filter(
      (name) => typeof needed === 'string' || needed.includes(name),
    );
    const needsOf = (key: string): Needs => (typeof needed === 'string' ? Needs.all(needed) : needs.of(key)!);
    return ir.object(
      names.map((key) => ({ key, value: this.member(out, key).build(out, needsOf(key), built) })),
    );
  }
}

function isTakenApart({ name, holds, fields }: ColumnInfo): boolean {
  return !(name in Object.prototype) && (holds !== 'object' || fields?.every(isTakenApart) === true);
}
