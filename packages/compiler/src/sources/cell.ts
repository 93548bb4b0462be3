import type { Builder } from '../ir/builder.js';
import type { Expression } from '../ir/index.js';
import { Span } from '../rewrite/text.js';
import type { Vectors } from './source.js';

/** Text that the scanner has found in every row: a field or, with no `field`, the row itself. */
export class Cell extends Span {
  protected readonly vectors: Vectors;
  readonly #field: string | undefined;

  constructor(out: Builder, vectors: Vectors, field?: string) {
    super(
      out.let('number', vectors.at({ field, as: 'text' }, 'starts')),
      out.let('number', vectors.at({ field, as: 'text' }, 'ends')),
    );
    this.vectors = vectors;
    this.#field = field;
  }

  /** The scanner reads the whole column, which is several times as quick as a call for each row. */
  override plainNumber(): Expression {
    return this.vectors.at({ field: this.#field, as: 'number' }, 'values');
  }
}
