// The values of a JSON Lines file.
import type { Request } from '@tsrdd/io/worker';
import { JSON_SLOT_WORDS, JSON_SLOTS } from '@tsrdd/kernels/constants';
import type { Builder } from '../ir/builder.js';
import * as ir from '../ir/index.js';
import { JsonField } from '../rewrite/json.js';
import type { Value } from '../rewrite/values.js';
import { INDEX, Vectors, type LoopSource } from './source.js';

export class JsonSource implements LoopSource {
  readonly vectors = new Vectors();
  readonly #samples: readonly unknown[] | undefined;
  #value!: JsonField;

  constructor(samples: readonly unknown[] | undefined) {
    this.#samples = samples;
  }

  get parsesAgain(): boolean {
    return this.#value.isParsedWhole;
  }

  record(out: Builder): Value {
    this.vectors.requireValid(out);
    const slots = out.let('number', () =>
      ir.plus(ir.op(JSON_SLOT_WORDS * this.#value.paths.length, '*', INDEX), JSON_SLOTS / 4),
    );
    return (this.#value = new JsonField(out, slots, this.#samples));
  }

  request(): Request {
    return { format: 'json', columns: this.vectors.requests, paths: this.#value.paths };
  }
}
