// Writes one loop for the records of a file and the first steps after it.
import type { ColumnType } from '@tsrdd/api';
import type { ColumnInfo } from '@tsrdd/io/worker';
import { Unsupported, Builder } from '../ir/builder.js';
import * as ir from '../ir/index.js';
import type { Expression } from '../ir/index.js';
import { strideOf, type CompiledScan, type Request } from '../scan/compiled-scan.js';
import { ROWS, SCRATCH } from '../scan/memory.js';
import type { Needs } from '../summary/needs.js';
import type { Closure } from '../syntax/closure.js';
import { ColumnRow } from './columns.js';
import * as kernels from './kernel-calls.js';
import { raw, rawLine } from './raw.js';
import { Evaluator } from './evaluator.js';
import { Routes } from './functions.js';
import { JsonField } from './json.js';
import { elementsOf, Made } from './objects.js';
import { Output, type Target, type Unit } from './output.js';
import { CsvRow, ROW } from './rows.js';
import { Span } from './text.js';
import { eachOf, NULL, type Built, type Value } from './values.js';

export type RecordShape =
  | { readonly format: 'text' | 'json' }
  | { readonly format: 'columns'; readonly columns: readonly ColumnInfo[] }
  | {
      readonly format: 'csv';
      readonly types: Readonly<Record<string, ColumnType>>;
      readonly hasArrays: boolean;
    };

export type LoopStep =
  | { readonly kind: 'map' | 'filter' | 'flatMap' | 'keyBy' | 'mapValues'; readonly closure: Closure }
  | { readonly kind: 'keys' | 'values' | 'asKey' };

export type Consumer =
  | { readonly kind: 'steps' | 'sink' }
  | { readonly kind: 'shuffle'; readonly takesText: boolean }
  /** Folds whose functions change nothing that the steps can see. Any other counts as a `sink`. */
  | { readonly kind: 'fold' | 'count' }
  | { readonly kind: 'reduce' | 'aggregate'; readonly closure: Closure; readonly zero?: unknown };

export interface LoopInput {
  readonly shape: RecordShape;
  readonly steps: readonly LoopStep[];
  /** What is needed of the records before each step, and after the last. */
  readonly needs: readonly Needs[];
  /** What takes the records after these steps. */
  readonly consumer: Consumer;
}

const KERNELS = `bytes, view, words, number, date, find, count, split, scanJsonValue, text, length, positionOf, trimStart,
  trimEnd, compare, jsonAt, keys, batch, sites, numbers, values, spanKey, appendSpan, appendByte, closeKey, numberKey,
  primitiveKey, appendString, listKey, canWait, isSmall, LONGEST_STRING, addWaiting, knownId, writeSpan`;

/** One attempt at compiling the first `count` steps. */
export class LoopWriter {
  /** The first thing that was not compiled, and the step that it is in. */
  obstacle: { readonly step: number; readonly reason: string } | undefined;
  readonly #out = new Builder();
  readonly #routes = new Routes();
  readonly #evaluator = new Evaluator(this.#out, (text) => this.#parseJson(text));
  readonly #input: LoopInput;
  readonly #count: number;
  readonly #target: Target;
  readonly #output: Output;
  readonly #record: Value;
  #json: JsonField | undefined;
  #step = 0;
  /** How many loops over the results of `flatMap` stand around the code that is being written. */
  #inner = 0;

  constructor(input: LoopInput, count: number) {
    const { shape, steps, needs, consumer } = input;
    this.#input = input;
    this.#count = count;
    if (shape.format === 'csv') this.#record = new CsvRow(shape.types, shape.hasArrays);
    else if (shape.format === 'columns') this.#record = new ColumnRow(shape.columns);
    else if (shape.format === 'json') this.#record = this.#json = new JsonField(this.#out, ROW);
    else this.#record = new Span(kernels.wordAt(ROW), kernels.wordAt(ir.plus(ROW, 1)));
    this.#target = count < steps.length ? { kind: 'steps' } : this.#targetOf(consumer, count);
    this.#output = new Output(this.#out, this.#target, count, needs[count]);
    this.#output.onBuilding = () => (this.buildsWhole ? [rawLine('task.rebuilt++;')] : []);
  }

  #targetOf(consumer: Consumer, step: number): Target {
    switch (consumer.kind) {
      case 'fold':
      case 'count':
        return { kind: 'fold', rule: consumer.kind === 'count' ? { kind: 'count' } : undefined };
      case 'reduce':
      case 'aggregate':
        return {
          kind: 'fold',
          rule: { kind: consumer.kind, fn: this.#functionOf(consumer.closure, step), zero: consumer.zero },
        };
      case 'shuffle': {
        const hasText =
          this.#record instanceof JsonField || (this.#record instanceof CsvRow && !this.#record.isArray);
        return { kind: 'shuffle', row: consumer.takesText && hasText ? this.#record : undefined };
      }
      default:
        return { kind: consumer.kind };
    }
  }

  #functionOf(closure: Closure, step: number): Value {
    return this.#routes.follow(closure, closure.root, { from: step, via: 'step' })[0];
  }

  get idioms(): string[] {
    return [...this.#out.idioms];
  }

  /** Every record that gets through the steps is parsed again, whole. */
  get buildsWhole(): boolean {
    return (this.#record instanceof CsvRow || this.#record instanceof JsonField) && this.#record.isBuiltWhole;
  }

  get sendsRowsAsText(): boolean {
    return this.#output.sendsRowsAsText;
  }

  /** Undefined if no record would get through. */
  write(): CompiledScan | undefined {
    const out = this.#out;
    const record = this.#record;
    try {
      this.#unit(
        () => raw('task.fallBack(index)'),
        (unit) => {
          if (!(record instanceof ColumnRow)) out.require(raw('words[row + 1] >= 0'));
          this.#run(record instanceof Span ? Span.of(out, record.start, record.end) : record, 0, unit);
        },
      );
      if (record instanceof CsvRow) record.check();
    } catch (error) {
      if (!(error instanceof RangeError || error instanceof Unsupported)) throw error;
      this.obstacle = { step: this.#step, reason: error.message };
      return undefined;
    }
    if (!this.#output.isReached) return undefined;
    const request = this.#request();
    const { kind } = this.#target;
    return {
      request,
      steps: this.#count,
      code: this.#code(request),
      captures: this.#routes.all,
      target: kind === 'fold' || kind === 'shuffle' ? kind : undefined,
      flatShape: this.#output.flatShape,
    };
  }

  #request(): Request {
    const record = this.#record;
    if (record instanceof ColumnRow) return { format: 'columns', columns: record.columns };
    if (record instanceof CsvRow)
      return { format: 'csv', columns: record.columns, required: [...record.required] };
    return { format: record instanceof Span ? 'text' : 'json', paths: this.#json?.paths ?? [] };
  }

  #code(request: Request): string {
    const isText = request.format !== 'columns';
    const vectors = isText ? [] : request.columns.map((_, i) => `column${i}`);
    const out = this.#out;
    const captures = `const [${this.#routes.all.map((_, i) => `c${i}`).join(', ')}] = task.captures;`;
    return `({ ${KERNELS} }) => {
      ${ir.printBody(out.constants)}
      function run(task, from, to) {
        const { sink, takesPairs, isDirect } = task;
        ${captures}
        const [${vectors.join(', ')}] = task.vectors;
        for (let index = from; index < to; index++) {
          ${isText ? `const row = ${ROWS / 4} + ${strideOf(request)} * index;` : ''}
${ir.printBody(ir.removeUnused(out.finish()).body, ' '.repeat(10))}        }
        return false;
      }
      return { run, fold: ${this.#output.batchFold(captures)} };
    }`;
  }

  /** Writes the compiled way for one record, and then `fallBack`, for when that is left or throws. */
  #unit(fallBack: () => Expression, write: (unit: Unit) => void): void {
    const out = this.#out;
    const [done, exit, isCommitted] = [out.name('done'), out.name('exit'), out.variable('boolean')];
    const outer = out.exit;
    const error = ir.variable('error');
    out.exit = exit;
    const body = out.way(() => write({ commit: `${isCommitted.name} = true;`, done: `break ${done};` }));
    out.exit = outer;
    const compiled = ir.labelled(exit, [ir.attempt(body, error, [ir.when(isCommitted, [ir.throws(error)])])]);
    const asWritten = out.way(() => out.add(ir.when(fallBack(), [ir.returns(ir.TRUE)])));
    out.add(ir.labelled(done, [ir.set(isCommitted, ir.FALSE), compiled, ...asWritten]));
    this.#noteObstacle();
  }

  #noteObstacle(): void {
    const [reason] = this.#out.obstacles;
    if (reason !== undefined) this.obstacle ??= { step: this.#step, reason };
  }

  #run(record: Value, at: number, unit: Unit): never {
    const out = this.#out;
    this.#noteObstacle();
    this.#step = at;
    if (at === this.#count) return this.#output.write(record, unit);
    const step = this.#input.steps[at];
    const next = (value: Value): never => this.#run(value, at + 1, unit);
    const apply = (argument: Value): Value =>
      this.#evaluator.call(this.#functionOf((step as { closure: Closure }).closure, at), [argument]);
    switch (step.kind) {
      case 'map':
        return next(apply(record));
      case 'filter':
        out.add(ir.when(ir.not(apply(record).isTruthy(out)), [rawLine(unit.done)]));
        return next(record);
      case 'keyBy':
        return next(Made.array(out, [apply(record), record]));
      case 'asKey':
        return next(Made.array(out, [record, NULL]));
      case 'keys':
      case 'values':
        return next(this.#partOf(record, step.kind === 'keys' ? '0' : '1'));
      case 'mapValues': {
        const value = apply(this.#partOf(record, '1'));
        return next(Made.array(out, [this.#partOf(record, '0'), value]));
      }
      case 'flatMap':
        eachOf(out, apply(record), (records) => this.#runEach(records, at + 1, unit));
        return out.giveUp();
    }
  }

  #partOf(record: Value, key: string): Value {
    const out = this.#out;
    return eachOf(out, record, (pair) => {
      const elements = elementsOf(out, pair);
      const code = elements === undefined ? out.let('any', pair.code(out)).name : '';
      out.require(
        elements === undefined
          ? raw(`Array.isArray(${code}) && ${code}.length === 2`)
          : ir.literal(elements.length === 2),
      );
      return pair.member(out, key);
    });
  }

  #runEach(records: Value, at: number, unit: Unit): never {
    const out = this.#out;
    const elements = elementsOf(out, records);
    if (elements?.length === 1) return this.#run(elements[0], at, unit);
    if (elements !== undefined) {
      const built: Built = new Set();
      const codes = elements.map(
        (element) => out.let('any', element.build(out, this.#input.needs[at], built)).name,
      );
      this.#output.isReached ||= codes.length > 0;
      return out.leave(
        rawLine(
          `${unit.commit} if (${[...codes.map((code) => `task.resume(${at}, ${code})`), 'false'].join(' || ')}) return true; ${unit.done}`,
        ),
      );
    }
    const loop = records.elements(out);
    out.add(rawLine(unit.commit));
    this.#inner++;
    loop((element) => {
      const fallBack = (): Expression => {
        out.add(rawLine('task.fallenBack++;'));
        return ir.call('boolean', 'task.resume', at, element.build(out, this.#input.needs[at], new Set()));
      };
      this.#unit(fallBack, (inner) => this.#run(element, at, inner));
    });
    this.#inner--;
    return out.leave(rawLine(unit.done));
  }

  /** The first JSON text in a line is scanned as a JSON file would be. */
  #parseJson(text: Value): Value | undefined {
    const out = this.#out;
    if (
      !(text instanceof Span) ||
      this.#json !== undefined ||
      this.#inner > 0 ||
      !(this.#record instanceof Span)
    )
      return undefined;
    const json = (this.#json = new JsonField(out, ir.literal(SCRATCH / 4)));
    const size = (): number => 4 * strideOf({ format: 'json', paths: json.paths });
    out.require(
      out.let('boolean', () =>
        ir.op(ir.call('number', 'scanJsonValue', text.start, text.end, SCRATCH, size()), '!==', 0),
      ),
    );
    out.idioms.add('JSON.parse');
    return json;
  }
}
