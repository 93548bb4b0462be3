// The results of a fold: a batch whose columns are its encoded keys and the union of its states.
import { FIRST_TYPE, type ValueType } from '@tsrdd/records';
import { readValue, type Places } from '../columns/typed-values.js';
import type { Builder } from '../ir/builder.js';
import * as ir from '../ir/index.js';
import type { Expression } from '../ir/index.js';
import { MadeObject } from '../rewrite/objects.js';
import { Undecoded } from '../rewrite/stored-values.js';
import type { Value } from '../rewrite/values.js';
import type { CompiledLoop } from '../runtime/compiled.js';
import { INDEX, Vectors, type LoopSource } from './source.js';

export class PairSource implements LoopSource {
  readonly vectors = new Vectors();
  readonly #types: readonly ValueType[];

  constructor(types: readonly ValueType[]) {
    this.#types = types;
  }

  record(out: Builder): Value {
    const array = (name: string, ...path: (string | number)[]): Expression =>
      this.vectors.declare(name, ['columns', 1, ...path]);
    const places: Places = {
      number: (column) => ir.element(array(`numbers${column}`, 'numbers', column), INDEX),
      value: (column) => ir.element(array(`values${column}`, 'values', column), INDEX, 'any'),
    };
    const typeId = out.let('number', ir.element(array('typeIds', 'typeIds'), INDEX));
    const from = (i: number): Value =>
      i === this.#types.length
        ? out.giveUp()
        : out.branch(
            ir.op(typeId, '===', FIRST_TYPE + i),
            () => readValue(out, this.#types[i], places),
            () => from(i + 1),
          );
    return MadeObject.array(out, [new Undecoded(out, () => ir.call('any', 'batch.keyAt', INDEX)), from(0)]);
  }

  request(): CompiledLoop['request'] {
    return { format: 'pairs', types: this.#types };
  }
}
