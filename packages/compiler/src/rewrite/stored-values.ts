// Values that lie encoded, and are decoded only if they are used.
import type { Builder } from '../ir/builder.js';
import * as ir from '../ir/index.js';
import type { Expression, Variable } from '../ir/index.js';
import type { Needs } from '../summary/facts/needs.js';
import { Value } from './values.js';

/** It may be anything. A record in which it is used, and is not inert, is left to the user's functions. */
export class Undecoded extends Value {
  readonly type = 'any';
  readonly #made: Variable;
  readonly #decode: () => Expression;

  constructor(out: Builder, decode: () => Expression) {
    super();
    this.#made = out.let('any', ir.UNDEFINED);
    this.#decode = decode;
  }

  override get mayBeBigInt(): boolean {
    return true;
  }

  override build(): Expression {
    return ir.assign(this.#made, '??=', this.#decode());
  }

  override buildPart(_out: Builder, needs: Needs | undefined): Expression {
    return needs === undefined ? ir.UNDEFINED : this.build();
  }

  override code(out: Builder): Expression {
    const value = out.let('any', this.build());
    out.require(ir.pureCall('boolean', 'isInert', value));
    return value;
  }

  override isTruthy(out: Builder): Expression {
    return ir.truthy(out.let('any', this.build()));
  }

  override isNullish(out: Builder): Expression {
    return ir.op(out.let('any', this.build()), '==', ir.NULL);
  }
}

/** Code for where some bytes start and end. They are asked of the source by the call. */
type SpanCode = (part: 'starts' | 'ends') => Expression;

/** A cell of a table, or a key, whose bytes another table can take as they are. */
export class EncodedCell extends Undecoded {
  /** A `key` is in canonical bytes. */
  readonly holds: 'primitive' | 'tagged' | 'key';
  readonly place: SpanCode;

  constructor(out: Builder, holds: EncodedCell['holds'], place: SpanCode, decode: () => Expression) {
    super(out, decode);
    this.holds = holds;
    this.place = place;
  }
}
