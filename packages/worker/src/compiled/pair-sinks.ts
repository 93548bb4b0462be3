// Hands the pairs that a loop has put into the thread's columns to a fold or a shuffle.
import type { CompiledLoop, PairForm } from '@tsrdd/compiler';
import {
  byteColumn,
  numberColumn,
  RowEncoder,
  valueColumn,
  type Instruction,
  type Keys,
} from '@tsrdd/kernels';
import { FORM_COLUMN, TYPE_COLUMN } from '@tsrdd/kernels/constants';
import { text } from '@tsrdd/kernels/text';
import { Decoder, readObjectKey, Tag, type Batch, type Codec } from '@tsrdd/records';
import { PairBatch, type RowNotes } from '../batch/pair-batch.js';
import { Union } from '../batch/union.js';
import type { Sink } from '../flow/flow.js';
import { Folding } from '../fold/folding.js';
import { ShuffleWriter } from '../output/shuffle-writer.js';
import { takesBatches, type TaskContext } from '../task/task-context.js';

/** The scanner takes no deeper row, and does not check one against `maxDepth`. */
const DEEPEST_ROW = 256;

export interface PairSink {
  /** `textSize` is at least that of all the text and the written values that the pairs take. */
  take(count: number, textSize: number): void;
  /** Whether pairs of `batch` may take a form that has objects. Ask just before one is added. */
  opens?(form: number, batch: Batch): boolean;
  free(): void;
}

/** Undefined unless `sink` is of the kind that the loop was compiled for. */
export function pairSinkFor({ pairs }: CompiledLoop, sink: Sink, task: TaskContext): PairSink | undefined {
  if (pairs === undefined || !takesBatches(task.codec)) return undefined;
  if (pairs.sink === 'fold') return sink instanceof Folding ? foldSink(pairs.forms, sink, task) : undefined;
  return sink instanceof ShuffleWriter ? new ShuffleSink(pairs.forms, sink, task) : undefined;
}

function keyEncoder(forms: readonly PairForm[], task: TaskContext): RowEncoder {
  const encoder = new RowEncoder(task.regions);
  for (const [form, { key }] of forms.entries()) encoder.define(form, key);
  return encoder;
}

function objectKeysIn(
  { bytes, starts, ends }: Keys,
  forms: readonly PairForm[],
  { classes }: Codec,
): RowNotes {
  return {
    originalKey(row) {
      const { keyNames } = forms[byteColumn(FORM_COLUMN)[row]];
      return (
        keyNames && [readObjectKey(new Decoder(bytes.subarray(starts[row], ends[row]), classes), keyNames)]
      );
    },
  };
}

function foldSink(forms: readonly PairForm[], folding: Folding, task: TaskContext): PairSink {
  const keys = keyEncoder(forms, task);
  const hasObjectKeys = forms.some(({ keyNames }) => keyNames !== undefined);
  const union = Union.of(folding.fold.plan!.valueTypes);
  const vector = {
    typeIds: byteColumn(TYPE_COLUMN),
    numbers: Array.from({ length: union.numbers }, (_, column) => numberColumn(column)),
    values: Array.from({ length: union.values }, (_, column) => valueColumn(column)),
    text,
  };
  return {
    take(count, textSize) {
      const encoded = keys.encode(count, byteColumn(FORM_COLUMN), textSize);
      const notes = hasObjectKeys ? objectKeysIn(encoded, forms, task.codec) : undefined;
      folding.addBatch(new PairBatch(count, encoded, union, vector, task.codec.classes, notes));
    },
    free: () => keys.free(),
  };
}

class ShuffleSink implements PairSink {
  readonly #forms: readonly PairForm[];
  readonly #writer: ShuffleWriter;
  readonly #keys: RowEncoder;
  readonly #values: RowEncoder;
  readonly #allowsRows: boolean;
  /** For each form, whether its shapes have numbers. That of a row depends on its file, so it is kept for one `#id`. */
  #isOpen: (boolean | undefined)[] = [];
  #id: string | undefined;

  constructor(forms: readonly PairForm[], writer: ShuffleWriter, task: TaskContext) {
    this.#forms = forms;
    this.#writer = writer;
    this.#keys = keyEncoder(forms, task);
    this.#values = new RowEncoder(task.regions);
    this.#allowsRows = task.codec.maxDepth >= DEEPEST_ROW;
    for (const [form, { value }] of forms.entries())
      if (!value!.some(({ op }) => op === 'shape')) this.#open(form);
  }

  take(count: number, textSize: number): void {
    const forms = byteColumn(FORM_COLUMN);
    const keys = this.#keys.encode(count, forms, textSize);
    this.#writer.addEncoded(keys, this.#values.encode(count, forms, textSize), count);
  }

  opens(form: number, { idOfRows }: Batch): boolean {
    if (idOfRows !== this.#id) [this.#id, this.#isOpen] = [idOfRows, []];
    return (this.#isOpen[form] ??= this.#open(form));
  }

  free(): void {
    this.#keys.free();
    this.#values.free();
  }

  #open(form: number): boolean {
    const instructions: Instruction[] = [];
    for (const instruction of this.#forms[form].value!) {
      const shape = instruction.op === 'shape' ? this.#shapeOf(instruction.names) : 0;
      if (shape < 0) return false;
      instructions.push(
        instruction.op === 'shape' ? { op: 'bytes', bytes: [Tag.shaped, shape] } : instruction,
      );
    }
    this.#values.define(form, instructions);
    return true;
  }

  #shapeOf(names: readonly string[] | undefined): number {
    const { shapes } = this.#writer;
    if (names !== undefined) return shapes.idOf(Object.fromEntries(names.map((name) => [name, 0])), null);
    return this.#allowsRows && this.#id !== undefined ? shapes.idOf({}, this.#id) : -1;
  }
}
