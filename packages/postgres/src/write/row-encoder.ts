import { TsrddError } from '@tsrdd/api';
import { describe } from '@tsrdd/api/internal';
import { rowOf } from '@tsrdd/io/writing';
import { ByteWriter, compile } from '@tsrdd/records';
import { listOf } from '../server/tables.js';
import { putLength, type Encoder } from './cells.js';
import { encoderOf } from './encoders.js';
import type { Staging } from './staging.js';
import type { Target, TargetColumn } from './target.js';

export interface EncodingContext {
  readonly maxDepth: number;
  readonly warn: (message: string) => void;
}

type Row = Record<string, unknown>;
/** Returns how many of the columns the row has a value for, null included. */
type PutCells = (row: Row, place: number) => number;

/** Turns records into staged rows, in COPY's binary format. */
export class RowEncoder {
  readonly out = new ByteWriter();
  /** For each column, how many records lacked its field. */
  readonly absences: Float64Array;
  rows = 0;
  readonly #target: Target;
  readonly #names: Set<string>;
  readonly #warn: EncodingContext['warn'];
  readonly #putCells: PutCells;

  constructor({ target, round }: Staging, { maxDepth, warn }: EncodingContext) {
    const { columns } = target;
    const encoders = columns.map(({ name, type }) => encoderOf(type, { name, round, maxDepth }));
    this.absences = new Float64Array(columns.length);
    this.#target = target;
    this.#names = new Set(columns.map(({ name }) => name));
    this.#warn = warn;
    const refuse = (i: number, value: unknown): never => {
      throw unfit(columns[i], encoders[i], value);
    };
    const bind = compile<(...free: unknown[]) => PutCells>(sourceOf(columns));
    this.#putCells = bind(this.out, this.absences, refuse, putLength, ...encoders.map(({ put }) => put));
  }

  add(record: unknown): void {
    const isPlain =
      typeof record === 'object' && record !== null && Object.getPrototypeOf(record) === Object.prototype;
    const row = isPlain ? (record as Row) : { ...rowOf(record, 'Postgres') };
    let unwritten = -this.#putCells(row, this.rows++);
    for (const _ in row) unwritten++;
    if (unwritten !== 0) this.#checkFields(row);
  }

  #checkFields(row: Row): void {
    const { sql, columns, generated } = this.#target;
    for (const name in row) {
      if (this.#names.has(name) || row[name] === undefined) continue;
      if (!generated.includes(name)) {
        const message = `A record has the field ${JSON.stringify(name)}, but the columns of ${sql} are ${listOf(columns)}.`;
        throw new TsrddError('UNSUPPORTED_VALUE', message);
      }
      this.#names.add(name);
      this.#warn(`The field ${name} is not saved, since ${sql} computes that column itself.`);
    }
  }
}

/** The code is generated, so that V8 inlines each column's encoder. Its cells are those of `stagedColumns`. */
function sourceOf(columns: readonly TargetColumn[]): string {
  const hasKey = columns.some(({ isKey }) => isKey);
  const count = columns.length + columns.filter((column) => column.default !== null).length + Number(hasKey);
  const cells = columns.map((column, i) => {
    const name = JSON.stringify(column.name);
    const read =
      column.name in Object.prototype
        ? `Object.hasOwn(row, ${name}) ? row[${name}] : undefined`
        : `row[${name}]`;
    return `
      value = ${read};
      if (value === undefined) { absences[${i}]++; given--; }
      if (value === undefined || value === null) ${column.isKey ? `refuse(${i}, value)` : 'putLength(out, -1)'};
      else if (!put${i}(out, value)) refuse(${i}, value);
      ${column.default === null ? '' : 'if (value === undefined) { putLength(out, 1); out.byte(1); } else putLength(out, -1);'}`;
  });
  return `(out, absences, refuse, putLength, ${columns.map((_, i) => `put${i}`).join()}) => (row, place) => {
    let value, given = ${columns.length}, at = out.skip(2);
    out.view.setInt16(at, ${count}); ${cells.join('')}
    ${hasKey ? 'putLength(out, 8); at = out.skip(8); out.view.setFloat64(at, place);' : ''}
    return given;
  }`;
}

function unfit({ name, declared }: TargetColumn, { holds }: Encoder, value: unknown): TsrddError {
  return new TsrddError(
    'UNSUPPORTED_VALUE',
    value === undefined || value === null
      ? `A record's ${name} is ${value}, but every record needs a value in each column of key.`
      : `A record's ${name} is ${describe(value)}, but that column, of type ${declared}, takes ${holds}.`,
  );
}
