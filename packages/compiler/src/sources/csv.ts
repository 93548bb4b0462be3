// The rows of a CSV file. The scanner has typed their cells.
import type { ColumnType } from '@tsrdd/api';
import type { Request } from '@tsrdd/io/worker';
import { ABSENT_CELL } from '@tsrdd/kernels/constants';
import { Row } from '../columns/row.js';
import { Unsupported, type Builder } from '../ir/builder.js';
import * as ir from '../ir/index.js';
import type { Expression, Field, Variable } from '../ir/index.js';
import { DateCell } from '../rewrite/dates.js';
import {
  buildOnce,
  Dynamic,
  indexOf,
  NULL,
  optionalField,
  UNDEFINED,
  type Built,
  type Value,
} from '../rewrite/values.js';
import type { Needs } from '../summary/facts/needs.js';
import { Cell } from './cell.js';
import { INDEX, Vectors, type LoopSource } from './source.js';

export interface CsvInput {
  readonly format: 'csv';
  readonly types: Readonly<Record<string, ColumnType>>;
  readonly hasArrays: boolean;
  /** Any cell may be null. */
  readonly hasNulls?: boolean;
  /** The columns of the files, if those are known and the same in all. */
  readonly names?: readonly string[];
}

const MOST_NAMES = 128;

export class CsvSource implements LoopSource {
  readonly vectors = new Vectors();
  readonly #row: CsvRow;

  constructor(input: CsvInput) {
    this.#row = new CsvRow(input, this.vectors);
  }

  get parsesAgain(): boolean {
    return this.#row.parsed !== undefined;
  }

  record(out: Builder): Value {
    this.vectors.requireValid(out);
    return this.#row;
  }

  request(): Request {
    const { dates, required, assumedHeader } = this.#row;
    // A date that is made apart from its whole row would not be the one that the row holds.
    if (this.parsesAgain && [...dates.values()].some(({ isMade }) => isMade))
      throw new Unsupported('a date is used both on its own and in its row');
    return { format: 'csv', columns: this.vectors.requests, required: [...required], names: assumedHeader };
  }
}

class CsvRow extends Row {
  readonly names: readonly string[] | undefined;
  /** Present if the loop is right only for files with this header. */
  assumedHeader: readonly string[] | undefined;
  /** A file that lacks one of these is not scanned. They are numbers if rows are arrays. */
  readonly required = new Set<string>();
  /** A row has one `Date` for each, however often it is read. */
  readonly dates = new Map<string, DateCell>();
  /** The variable for the row that the plain reader makes, if it must. */
  parsed: Variable | undefined;
  readonly #input: CsvInput;
  readonly #vectors: Vectors;

  constructor(input: CsvInput, vectors: Vectors) {
    super();
    const { names, hasArrays } = input;
    const isPlain = names && names.length <= MOST_NAMES && !names.some((name) => name in Object.prototype);
    this.names = this.assumedHeader = isPlain && !hasArrays ? names : undefined;
    this.#input = input;
    this.#vectors = vectors;
  }

  override get isArray(): boolean {
    return this.#input.hasArrays;
  }

  override requireRow(): boolean {
    return !this.isArray;
  }

  override requireAbsent(out: Builder, field: string): void {
    out.require(this.#isAbsent(field));
  }

  #isAbsent(field: string): Expression {
    return ir.op(this.#vectors.at({ field, as: 'text' }, 'starts'), '===', ABSENT_CELL);
  }

  override member(out: Builder, key: string): Value {
    if (this.isArray ? indexOf(key) === undefined : key in Object.prototype)
      throw new Unsupported(`the row's ${key} is read`);
    if (!this.isArray && this.#input.names?.includes(key) === false) {
      this.assumedHeader = this.#input.names;
      return UNDEFINED;
    }
    this.required.add(key);
    return this.#valueOf(out, key);
  }

  #valueOf(out: Builder, key: string): Value {
    const { types, hasNulls } = this.#input;
    const type = (Object.hasOwn(types, key) ? types[key] : 'string') as string;
    const cell = new Cell(out, this.#vectors, key);
    const convert = (): Value => {
      switch (type.replace('?', '')) {
        case 'string':
          return cell;
        case 'bigint':
          return Dynamic.of(out, 'any', ir.call('any', 'BigInt', cell.code()));
        case 'boolean':
          return Dynamic.of(out, 'boolean', ir.op(cell.plainNumber(), '===', 1));
        case 'date':
          if (!this.dates.has(key)) this.dates.set(key, new DateCell(out, cell.plainNumber()));
          return this.dates.get(key)!;
        case 'integer':
          out.idioms.add('numbers');
          return Dynamic.of(out, 'number', cell.plainNumber());
        default:
          return new Dynamic('number', cell.toNumber(out));
      }
    };
    if (!hasNulls && !type.endsWith('?')) return convert();
    return out.branch(ir.op(cell.start, '>=', 0), convert, () => NULL);
  }

  override build(out: Builder, needs: Needs, built: Built): Expression {
    buildOnce(this, built);
    const names = needs.ofRow();
    if (typeof names === 'string' || (this.isArray && names.some((name) => indexOf(name) === undefined)))
      return this.#whole(out);
    if (!this.isArray) return ir.object(names.map((name) => this.#field(out, name, needs)));
    const cells = new Map(names.map((name) => [name, this.member(out, name).code(out)]));
    const length = Math.max(-1, ...names.map(Number)) + 1;
    return ir.array(Array.from({ length }, (_, i) => cells.get(String(i)) ?? ir.literal('')));
  }

  /** A step may read a field that an earlier one adds, and that the file lacks. */
  #field(out: Builder, field: string, { showsAbsence }: Needs): Field {
    return optionalField(field, this.#isAbsent(field), this.#valueOf(out, field).code(out), showsAbsence);
  }

  #whole(out: Builder): Expression {
    if (this.names)
      return ir.object(this.names.map((key) => ({ key, value: this.member(out, key).code(out) })));
    const records = ir.call('any', 'batch.records', INDEX, ir.plus(INDEX, 1));
    return ir.assign((this.parsed ??= out.variable('any')), '??=', ir.member(records, 0));
  }
}
