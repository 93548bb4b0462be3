// Hands pairs to a shuffle, with both parts to be encoded.
import { eachTemplate, type Template } from '../columns/template.js';
import type { Builder } from '../ir/builder.js';
import * as ir from '../ir/index.js';
import type { Span } from '../rewrite/text.js';
import type { Value } from '../rewrite/values.js';
import type { CompiledLoop } from '../runtime/compiled.js';
import type { Needs } from '../summary/facts/needs.js';
import { PairWriter, type ValueWriter } from './pair-writer.js';
import type { PairSink, Unit } from './sink.js';

export const ROWS_AS_TEXT = 'rows into the shuffle';

export class ShuffleSink implements PairSink {
  readonly #writer: PairWriter;
  readonly #needs: Needs;
  readonly #textOf: (value: Value) => Span | undefined;

  /** `needs` are those of the value. `textOf` gives the text of one that is to cross as that. */
  constructor(out: Builder, needs: Needs, textOf: (value: Value) => Span | undefined) {
    this.#writer = new PairWriter(out);
    this.#needs = needs;
    this.#textOf = textOf;
  }

  get pairs(): CompiledLoop['pairs'] {
    const { forms } = this.#writer;
    return forms.length > 0 ? { sink: 'shuffle', forms } : undefined;
  }

  write(out: Builder, key: Value, value: Value, unit: Unit): void {
    const text = this.#textOf(value);
    const writeAs = (template: Template): void => {
      const writeValue: ValueWriter = (encoding, _row, form) => {
        const instructions = [...(text ? [{ op: 'shape' } as const] : []), ...encoding.value(template)];
        // Last, since shapes are numbered in the order in which they are really written.
        if (instructions.some(({ op }) => op === 'shape'))
          encoding.conditions.push(ir.call('boolean', 'task.opens', form));
        if (text) out.idioms.add(ROWS_AS_TEXT);
        return { value: instructions };
      };
      this.#writer.write(key, 0, writeValue, unit);
    };
    if (text) writeAs(text);
    else eachTemplate(out, value, this.#needs, writeAs);
  }
}
