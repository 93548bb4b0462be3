// The lines of a text file. The first separator that they are split at is found by the scanner, as CSV's is.
import type { Request } from '@tsrdd/io/worker';
import { JSON_SLOT_WORDS, SCRATCH } from '@tsrdd/kernels/constants';
import type { Builder } from '../ir/builder.js';
import * as ir from '../ir/index.js';
import type { Expression } from '../ir/index.js';
import { JsonField } from '../rewrite/json.js';
import * as kernels from '../rewrite/kernel-calls.js';
import { Parts, Span } from '../rewrite/text.js';
import type { Value } from '../rewrite/values.js';
import { Cell } from './cell.js';
import { Vectors, type LoopSource } from './source.js';

const [LF, CR] = [10, 13];

export class LineSource implements LoopSource {
  readonly vectors = new Vectors();
  #line!: Line;
  #json: JsonField | undefined;

  record(out: Builder): Value {
    return (this.#line = new Line(out, this.vectors));
  }

  /** The first JSON text in a line is scanned as a JSON file would be. */
  parseJson(out: Builder, text: Value): Value | undefined {
    if (!(text instanceof Span) || this.#json !== undefined) return undefined;
    const json = (this.#json = new JsonField(out, ir.literal(SCRATCH / 4)));
    const scan = (): Expression =>
      ir.call(
        'number',
        'scanJsonValue',
        text.start,
        text.end,
        SCRATCH,
        4 * JSON_SLOT_WORDS * json.paths.length,
      );
    out.require(out.let('boolean', () => ir.op(scan(), '!==', 0)));
    out.idioms.add('JSON.parse');
    return json;
  }

  request(): Request {
    const { separator } = this.#line;
    return { format: 'text', columns: this.vectors.requests, separator, paths: this.#json?.paths ?? [] };
  }
}

class Line extends Cell {
  separator: number | undefined;

  protected override split(out: Builder, separator: number): Parts {
    // The scanner pads the block with zeros.
    const isScanned = ![0, LF, CR].includes(separator) && separator === (this.separator ??= separator);
    return isScanned ? new ScannedParts(out, this, this.vectors) : super.split(out, separator);
  }
}

class ScannedParts extends Parts {
  readonly #vectors: Vectors;

  constructor(out: Builder, line: Line, vectors: Vectors) {
    super(out, line, line.separator!);
    this.#vectors = vectors;
  }

  /** The indexes of the words that hold the ends of the row's first and last parts. */
  get #entries(): Expression[] {
    return (['starts', 'ends'] as const).map((part) =>
      ir.op(this.#vectors.at({ as: 'cells' }, part), '>>', 2),
    );
  }

  protected override part(out: Builder, index: number): Span {
    const cell = new Cell(out, this.#vectors, String(index));
    out.require(ir.op(cell.start, '>=', 0));
    return cell;
  }

  protected override count(): Expression {
    const [first, last] = this.#entries;
    return ir.plus(ir.op(last, '-', first), 1);
  }

  protected override loop(out: Builder, visit: (part: Span) => void): void {
    const [first, last] = this.#entries;
    const entry = ir.variable(out.name('entry'), 'number');
    const end = out.let('number', ir.plus(last, 1));
    const part = (): Span =>
      Span.of(out, ir.plus(kernels.wordAt(ir.plus(entry, -1)), 1), kernels.wordAt(entry));
    out.add(
      ir.count(
        entry,
        first,
        end,
        out.way(() => visit(part())),
      ),
    );
  }
}
