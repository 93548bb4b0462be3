import type { ColumnRequest } from '@tsrdd/io/worker';
import type { Builder } from '../ir/builder.js';
import * as ir from '../ir/index.js';
import type { Body, Expression } from '../ir/index.js';
import type { Value } from '../rewrite/values.js';
import type { CompiledLoop } from '../runtime/compiled.js';

export const BATCH = ir.variable('batch');
/** The row of the batch that the loop is at. */
export const INDEX = ir.variable('index', 'number');

/**
 * Where the records of a loop come from. It gives a value that stands for the row at `INDEX`, and notes the columns
 * that the steps read of it. So `row.price` on a row of CSV becomes `numbers0[index]`, and the request for that column.
 */
export interface LoopSource {
  readonly vectors: Pick<Vectors, 'declarations'>;
  /** Writes what finds the record. A row that is not in the columns is left to the user's functions. */
  record(out: Builder): Value;
  /** What `JSON.parse` makes of a text, if the kernels can scan it. */
  parseJson?(out: Builder, text: Value): Value | undefined;
  /** Each record that gets through the steps is parsed again, whole. */
  readonly parsesAgain?: boolean;
  /** Rewrites the finished code for one row. */
  improve?(out: Builder, body: Body): Body;
  /** Call once all the steps are written. It throws `Unsupported` if they cannot be run together. */
  request(): CompiledLoop['request'];
}

const MOST_COLUMNS = 256;
const ARRAY_NAMES: Partial<Record<string, string>> = {
  number: 'numbers',
  present: 'present',
  entry: 'entries',
};

/** The columns that a loop asks for, and the variables that hold their arrays. */
export class Vectors<Request extends { readonly as: string } = ColumnRequest> {
  readonly requests: Request[] = [];
  readonly #declarations = new Map<string, ir.Statement>();
  readonly #arrays = new Map<string, Request>();
  readonly #most: number;

  constructor(most = MOST_COLUMNS) {
    this.#most = most;
  }

  /** They stand at the top of the loop's function. */
  get declarations(): Body {
    return [...this.#declarations.values()];
  }

  /** A variable for a part of the batch, which `path` leads to. */
  declare(name: string, path: readonly (string | number)[]): Expression {
    const variable = ir.variable(name);
    const part = path.reduce<Expression>((owner, key) => ir.element(owner, ir.literal(key), 'any'), BATCH);
    this.#declarations.set(name, ir.declare('const', variable, part));
    return variable;
  }

  /** One of the arrays of a column's vector. */
  array(request: Request, part: 'starts' | 'ends' | 'values'): Expression {
    const column = this.#numberOf(request);
    const name = `${ARRAY_NAMES[request.as] ?? part}${column}`;
    this.#arrays.set(name, request);
    return this.declare(name, ['columns', column, part]);
  }

  /** What was asked for, if `name` is that of an `array`. */
  requestOf(name: string): Request | undefined {
    return this.#arrays.get(name);
  }

  /** The place of the present row's entry, in one of the memos of an `entry` vector. */
  memo(request: Request, number: number): Expression {
    const memo = ir.variable(`memo${number}`);
    const vector = ir.element(ir.path('batch.columns'), this.#numberOf(request), 'any');
    this.#declarations.set(
      memo.name,
      ir.declare('const', memo, ir.pureCall('any', ir.element(vector, ir.literal('memo'), 'any'), number)),
    );
    return ir.element(memo, this.at(request, 'values'), 'any');
  }

  #numberOf(request: Request): number {
    const { requests } = this;
    let column = requests.findIndex((known) => JSON.stringify(known) === JSON.stringify(request));
    if (column < 0) column = requests.push(request) - 1;
    if (column >= this.#most) throw new RangeError('too many columns are read');
    return column;
  }

  /** That array's entry for the present row. */
  at(request: Request, part: 'starts' | 'ends' | 'values'): Expression {
    return ir.element(this.array(request, part), INDEX, request.as === 'value' ? 'any' : 'number');
  }

  requireValid(out: Builder): void {
    out.require(ir.op(ir.element(this.declare('validity', ['validity']), INDEX), '!==', 0));
  }
}
