import { FORM_COLUMN, INPUT_SIZE, WRITTEN_VALUES, WRITTEN_VALUES_SIZE } from '@tsrdd/kernels/constants';
import { BATCH_ROWS } from '@tsrdd/records';
import { eachTemplate, isBranch, WHOLE, type Template } from '../columns/template.js';
import type { Builder } from '../ir/builder.js';
import * as ir from '../ir/index.js';
import type { Expression } from '../ir/index.js';
import { UNDEFINED, type Value } from '../rewrite/values.js';
import type { PairForm } from '../runtime/compiled.js';
import { Encoding, PairColumns } from './encoding.js';
import type { Unit } from './sink.js';

const MOST_FORMS = 64;

const TEXT_SIZE = ir.path('pairs.textSize', 'number');

/** Adds a pair's value to its encoding. `form` is the pair's number among the forms. */
export type ValueWriter = (encoding: Encoding, row: Expression, form: number) => Pick<PairForm, 'value'>;

/** What the sinks share: it writes a pair's key, and adds the pair to the batch. */
export class PairWriter {
  readonly forms: PairForm[] = [];
  readonly columns: PairColumns;
  readonly #out: Builder;
  readonly #takesObjectKeys: boolean;

  constructor(out: Builder, takesObjectKeys = false) {
    this.#takesObjectKeys = takesObjectKeys;
    this.#out = out;
    this.columns = new PairColumns(out);
  }

  /** The key takes the number columns from `firstNumber` on. */
  write(key: Value, firstNumber: number, writeValue: ValueWriter, unit: Unit): void {
    const out = this.#out;
    key.narrow(out, 'string', (narrowed) => {
      eachTemplate(out, narrowed, WHOLE, (template) => {
        if (this.#form(template, firstNumber, true, writeValue, unit))
          this.#form(template, firstNumber, false, writeValue, unit);
      });
      return UNDEFINED;
    });
  }

  /** Returns whether a pair that does not fit the form may fit one in which strings are joined beforehand. */
  #form(
    template: Template,
    firstNumber: number,
    joinsPieces: boolean,
    writeValue: ValueWriter,
    unit: Unit,
  ): boolean {
    const out = this.#out;
    const { columns, forms } = this;
    const row = out.let('number', columns.row);
    const encoding = new Encoding(out, columns, row, firstNumber, joinsPieces);
    if (forms.length === MOST_FORMS) return false;
    const isObject = this.#takesObjectKeys && isBranch(template) && template.kind === 'object';
    const key = isObject ? encoding.objectKey(template) : encoding.key(template);
    if (key === undefined) return false;
    const form = forms.length;
    const keyNames = isObject ? template.fields.map(([name]) => name) : undefined;
    forms.push({ key, keyNames, ...writeValue(encoding, row, form) });
    const { conditions, stores, textSizes, writesValues } = encoding;
    const size =
      textSizes.length > 0
        ? out.let(
            'number',
            textSizes.reduce((sum, each) => ir.op(sum, '+', each)),
          )
        : undefined;
    const isFull = ir.or(
      ir.op(ir.assign(columns.row, '=', ir.plus(row, 1)), '===', BATCH_ROWS),
      size ? ir.op(TEXT_SIZE, '>', INPUT_SIZE) : ir.FALSE,
      writesValues
        ? ir.op(ir.path('written.position', 'number'), '>', WRITTEN_VALUES + WRITTEN_VALUES_SIZE / 4)
        : ir.FALSE,
    );
    const isSmall = size && textSizes.length > 1 ? ir.op(size, '<=', INPUT_SIZE) : ir.TRUE;
    out.when(ir.and(isSmall, ...conditions), () =>
      out.leave(
        unit.commit,
        ...stores,
        ir.set(ir.element(columns.array('byte', FORM_COLUMN), row), form),
        ...(size ? [ir.run(ir.assign(TEXT_SIZE, '+=', size))] : []),
        ir.when(isFull, [ir.run(ir.call('any', 'task.flush'))]),
        unit.done,
      ),
    );
    out.idioms.add('keys');
    return encoding.hasDoubtfulPieces;
  }
}
