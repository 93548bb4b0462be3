// Strings that are still bytes of the input.
import { Unsupported, type Builder, type Moves } from '../ir/builder.js';
import * as ir from '../ir/index.js';
import type { Comparison, Expression, Variable } from '../ir/index.js';
import { SCRATCH, SCRATCH_SIZE } from '@tsrdd/kernels/constants';
import type { Needs } from '../summary/facts/needs.js';
import { Sequence } from './sequence.js';
import * as kernels from './kernel-calls.js';
import {
  buildOnce,
  Constant,
  Dynamic,
  indexOf,
  UNDEFINED,
  Value,
  type Built,
  type ElementLoop,
} from './values.js';

export const MOST_PARTS = 64;
const LONGEST_CONSTANT = 64;
/** The first half of the scratch area is for JSON. */
const SPLITS = SCRATCH + SCRATCH_SIZE / 2;
const splitsOf = new WeakMap<Builder, number>();

/** The bytes of a short string constant, unless UTF-8 cannot spell it. */
export function bytesOf(value: Value | undefined): Buffer | undefined {
  if (!(value instanceof Constant) || typeof value.value !== 'string') return undefined;
  const bytes = Buffer.from(value.value);
  return bytes.length <= LONGEST_CONSTANT && bytes.toString() === value.value ? bytes : undefined;
}

/** The big-endian words of as many bytes from `start` as `bytes` has, each beside that of `bytes`. */
function wordsOf(start: Expression, bytes: Buffer): [word: Expression, wanted: number][] {
  if (bytes.length < 4) return [...bytes].map((byte, i) => [kernels.byteAt(ir.plus(start, i)), byte]);
  return Array.from({ length: Math.ceil(bytes.length / 4) }, (_, i) => {
    const at = Math.min(4 * i, bytes.length - 4);
    return [kernels.bigEndianAt(ir.plus(start, at)), bytes.readUInt32BE(at)];
  });
}

function holdsAt(start: Expression, bytes: Buffer): Expression[] {
  return wordsOf(start, bytes).map(([word, wanted]) => ir.op(word, '===', wanted));
}

/** Whole characters of the input, from one position up to another. */
export class Span extends Value {
  readonly type = 'string';
  readonly start: Expression;
  readonly end: Expression;

  constructor(start: Expression, end: Expression) {
    super();
    this.start = start;
    this.end = end;
  }

  /** Evaluates the positions now. */
  static of(out: Builder, start: Expression, end: Expression): Span {
    return new Span(out.let('number', start), out.let('number', end));
  }

  get size(): Expression {
    return ir.op(this.end, '-', this.start);
  }

  override code(): Expression {
    return kernels.text(this.start, this.end);
  }

  override isTruthy(): Expression {
    return ir.op(this.end, '>', this.start);
  }

  override toNumber(out: Builder): Expression {
    return this.parse(out, (text) => ir.unary('+', text));
  }

  /** The number that it spells, if that is a plain decimal one. Otherwise NaN. */
  protected plainNumber(_out: Builder): Expression {
    return kernels.number(this.start, this.end);
  }

  /** Its parts between the bytes that are `separator`. */
  protected split(out: Builder, separator: number): Parts {
    return new Parts(out, this, separator);
  }

  /** Reads the plainest numbers from bytes, and any other as `slowly` does. */
  parse(
    out: Builder,
    slowly: (text: Expression) => Expression,
    quickly = (number: Expression) => number,
  ): Expression {
    out.idioms.add('numbers');
    const number = out.let('number', this.plainNumber(out));
    return out.let(
      'number',
      ir.conditional(ir.op(number, '===', number), quickly(number), slowly(this.code())),
    );
  }

  /** Code for `===`, if bytes can tell. */
  equals(out: Builder, other: Value): Expression | undefined {
    if (other instanceof Span) return this.order(out, '===', other);
    const bytes = bytesOf(other);
    if (bytes === undefined) return undefined;
    out.idioms.add('comparisons');
    return ir.and(ir.op(this.size, '===', bytes.length), ...holdsAt(this.start, bytes));
  }

  /** Code for `<`, `<=`, `>` or `>=`, if bytes can tell. */
  order(out: Builder, operator: Comparison, other: Value): Expression | undefined {
    const bytes = bytesOf(other);
    if (!(other instanceof Span) && !bytes?.every((byte) => byte < 128)) return undefined;
    out.idioms.add('comparisons');
    if (other instanceof Span)
      return ir.op(kernels.compare(this.start, this.end, other.start, other.end), operator, 0);
    const byWords = wordsOf(this.start, bytes!).reduceRight(
      (rest, [word, wanted]) =>
        ir.conditional(ir.op(word, '!==', wanted), ir.op(word, operator, wanted), rest),
      ir.op(this.size, operator, bytes!.length),
    );
    const byText = ir.op(this.code(), operator, other.code(out));
    return ir.conditional(ir.op(this.size, '>=', bytes!.length), byWords, byText);
  }

  override member(out: Builder, key: string): Value {
    if (key === 'length') return Dynamic.of(out, 'number', kernels.length(this.start, this.end));
    const index = indexOf(key);
    if (index === undefined) return new Dynamic('string', out.let('string', this.code())).member(out, key);
    const character = this.#slice(out, ir.literal(index), ir.literal(index + 1));
    return out.branch<Value>(
      character.isTruthy(),
      () => character,
      () => UNDEFINED,
    );
  }

  override invoke(out: Builder, key: string, args: readonly Value[]): Value | undefined {
    const result = this.#search(out, key, args) ?? this.#cut(out, key, args);
    if (result !== undefined) out.idioms.add(key);
    return result;
  }

  #search(out: Builder, key: string, args: readonly Value[]): Value | undefined {
    const bytes = args.length === 1 ? bytesOf(args[0]) : undefined;
    if (bytes === undefined || bytes.length === 0) return undefined;
    if (key === 'startsWith' || key === 'endsWith') {
      const at = key === 'startsWith' ? this.start : ir.plus(this.end, -bytes.length);
      return Dynamic.of(out, 'boolean', ir.and(ir.op(this.size, '>=', bytes.length), ...holdsAt(at, bytes)));
    }
    if (bytes.length > 1) return undefined;
    const found = kernels.find(bytes[0], this.start, this.end);
    if (key === 'split') return this.split(out, bytes[0]);
    if (key === 'includes') return Dynamic.of(out, 'boolean', ir.op(found, '<', this.end));
    if (key !== 'indexOf') return undefined;
    const at = out.let('number', found);
    return Dynamic.of(
      out,
      'number',
      ir.conditional(ir.op(at, '<', this.end), kernels.length(this.start, at), -1),
    );
  }

  #cut(out: Builder, key: string, args: readonly Value[]): Value | undefined {
    if (args.length === 0 && /^trim(?:Start|End)?$/.test(key)) {
      const start =
        key === 'trimEnd' ? this.start : out.let('number', kernels.trimStart(this.start, this.end));
      return key === 'trimStart'
        ? new Span(start, this.end)
        : Span.of(out, start, kernels.trimEnd(start, this.end));
    }
    if (args.length === 0 || args.length > 2 || args.some(({ type }) => type !== 'number')) return undefined;
    const [from, to] = args.map((arg) => arg.code(out));
    if (key === 'slice') return this.#slice(out, from, to);
    if (key !== 'substring') return undefined;
    const [a, b] = [from, to ?? ir.literal(Infinity)].map((index) =>
      out.let('number', ir.conditional(ir.op(index, '>', 0), index, 0)),
    );
    return this.#slice(out, ir.pureCall('number', 'Math.min', a, b), ir.pureCall('number', 'Math.max', a, b));
  }

  #slice(out: Builder, from: Expression, to: Expression | undefined): Span {
    const [start, end] = [from, to].map((index) => {
      if (index === undefined) return this.end;
      const position = out.let('number', kernels.positionOf(this.start, this.end, index));
      out.require(ir.op(position, '>=', 0));
      return position;
    });
    return Span.of(out, start, ir.conditional(ir.op(end, '>', start), end, start));
  }

  protected override unite(out: Builder, values: readonly Value[], moves: Moves): Value | undefined {
    if (!values.every((value) => value instanceof Span)) return undefined;
    const united = new Span(out.variable('number'), out.variable('number'));
    for (const [i, { start, end }] of values.entries())
      moves[i].push(ir.set(united.start, start), ir.set(united.end, end));
    return united;
  }
}

/** The string of a value that is not one. That of a number or a boolean is made only if it is used. */
export class Stringified extends Dynamic {
  /** A number, a boolean or, if its type is `any` or `object`, any inert value. */
  readonly source: Value;

  constructor(out: Builder, source: Value) {
    super('string', out.let('string', ir.unary('string', source.code(out))));
    this.source = source;
  }
}

/** Strings that are joined only if a string is needed. */
export class Joined extends Value {
  readonly type = 'string';
  readonly parts: readonly Value[];

  private constructor(parts: readonly Value[]) {
    super();
    this.parts = parts;
  }

  static of(strings: readonly Value[]): Value {
    const parts: Value[] = [];
    for (const part of strings.flatMap((string) => (string instanceof Joined ? string.parts : string))) {
      const last = parts.at(-1);
      if (part instanceof Constant && last instanceof Constant)
        parts[parts.length - 1] = new Constant(`${last.value as string}${part.value as string}`);
      else if (!(part instanceof Constant && part.value === '')) parts.push(part);
    }
    if (parts.length === 0) return new Constant('');
    return parts.length === 1 ? parts[0] : new Joined(parts);
  }

  override code(out: Builder): Expression {
    return this.parts.map((part) => part.code(out)).reduce((all, part) => ir.op(all, '+', part));
  }

  override isTruthy(out: Builder): Expression {
    return ir.op(this.code(out), '!==', ir.literal(''));
  }

  override member(out: Builder, key: string): Value {
    return Dynamic.of(out, 'string', this.code(out)).member(out, key);
  }
}

/** What `split` gives. The input is searched only as far as the last part that is read. */
export class Parts extends Sequence {
  override readonly noun = 'the result of split';
  readonly whole: Span;
  readonly separator: number;
  readonly #found: Variable;
  /** The index of the word that holds the end of the first part. */
  readonly #ends: number;
  #wanted = 0;

  constructor(out: Builder, whole: Span, separator: number) {
    super();
    const splits = splitsOf.get(out) ?? 0;
    const address = SPLITS + 4 * MOST_PARTS * splits;
    if (address >= SCRATCH + SCRATCH_SIZE) throw new Unsupported('it splits too often');
    splitsOf.set(out, splits + 1);
    this.whole = whole;
    this.separator = separator;
    this.#ends = address / 4;
    this.#found = out.let('number', () =>
      this.#wanted === 0 ? 0 : kernels.split(separator, whole.start, whole.end, this.#wanted, address),
    );
  }

  /** Part `index`. A record that has too few is left to the user's functions. */
  protected part(out: Builder, index: number): Span {
    this.#wanted = Math.max(this.#wanted, index + 1);
    out.require(ir.op(this.#found, '>', index));
    const at = this.#ends + index;
    return Span.of(
      out,
      index === 0 ? this.whole.start : ir.plus(kernels.wordAt(at - 1), 1),
      kernels.wordAt(at),
    );
  }

  /** How many parts there are. */
  protected count(_out: Builder): Expression {
    return ir.plus(kernels.count(this.separator, this.whole.start, this.whole.end), 1);
  }

  /** Writes a loop over the parts, whose body is the way that `visit` writes. */
  protected loop(out: Builder, visit: (part: Span) => void): void {
    const { start, end } = this.whole;
    const part = new Span(out.let('number', start), out.variable('number'));
    const body = out.way(() => {
      out.add(ir.set(part.end, kernels.find(this.separator, part.start, end)));
      visit(part);
    });
    out.add(ir.loop(ir.op(part.start, '<=', end), ir.assign(part.start, '=', ir.plus(part.end, 1)), body));
  }

  override elements(out: Builder): ElementLoop {
    return (visit) => this.loop(out, visit);
  }

  override member(out: Builder, key: string): Value {
    if (key === 'length') return Dynamic.of(out, 'number', this.count(out));
    const index = indexOf(key);
    if (index === undefined || index >= MOST_PARTS) throw new Unsupported(`${key} is read of ${this.noun}`);
    return this.part(out, index);
  }

  override build(_out: Builder, _needs: Needs, built: Built): Expression {
    buildOnce(this, built);
    return ir.call(
      'any',
      ir.member(this.whole.code(), 'split'),
      ir.literal(String.fromCharCode(this.separator)),
    );
  }
}
