// Writes one loop: a source's records, through some steps, into whatever takes them.
import type { ValueType } from '@tsrdd/records';
import { Builder, Unsupported } from '../ir/builder.js';
import * as ir from '../ir/index.js';
import type { Body, Expression } from '../ir/index.js';
import { editable } from '../rewrite/copies.js';
import { Evaluator } from '../rewrite/evaluate/evaluator.js';
import { Routes } from '../rewrite/functions.js';
import { generatedFunction } from '../rewrite/generated-function.js';
import { elementsOf, MadeObject } from '../rewrite/objects.js';
import { Undecoded } from '../rewrite/stored-values.js';
import { Dynamic, eachOf, NULL, type Built, type Value } from '../rewrite/values.js';
import type { CompiledLoop } from '../runtime/compiled.js';
import { FoldSink } from '../sinks/fold.js';
import type { PairSink, Unit } from '../sinks/sink.js';
import { TableSink } from '../sinks/table.js';
import { sourceOf, type BatchInput } from '../sources/index.js';
import { BATCH, INDEX, type LoopSource } from '../sources/source.js';
import { Needs } from '../summary/facts/needs.js';
import type { Closure } from '../syntax/closure.js';

export type LoopStep =
  | {
      readonly kind: 'map' | 'filter' | 'flatMap' | 'keyBy' | 'mapValues' | 'flatMapValues';
      readonly closure: Closure;
      /** It has `rejects`, whose ratio needs the number of records that it got. */
      readonly isCounted?: boolean;
    }
  | { readonly kind: 'keys' | 'values' | 'asKey' | 'asValue' };

/** What takes the records. Pairs wait in a batch for a fold or a table, which so must change nothing that steps see. */
export type Consumer =
  | { readonly kind: 'steps' | 'sink' }
  | { readonly kind: 'table'; readonly isKeyed: boolean }
  /** The loop adds the types of its values to `valueTypes`. */
  | { readonly kind: 'fold'; readonly valueTypes: ValueType[] };

export interface LoopInput {
  readonly input: BatchInput;
  readonly steps: readonly LoopStep[];
  /** What is needed of the records before each step, and after the last. */
  readonly needs: readonly Needs[];
  /** What takes the records after these steps. */
  readonly consumer: Consumer;
}

const TASK = ir.variable('task');
const [FROM, TO] = [ir.variable('from', 'number'), ir.variable('to', 'number')];
const TAKES_BATCHES = ir.variable('takesBatches', 'boolean');
const TAKES_PAIRS = ir.variable('takesPairs', 'boolean');
const SINK = ir.variable('sink');

/** One attempt at compiling the first `count` steps. */
export class LoopWriter {
  /** The first thing that was not compiled, and the step that it is in. */
  obstacle: { readonly step: number; readonly reason: string } | undefined;
  readonly source: LoopSource;
  readonly #out = new Builder();
  readonly #routes = new Routes();
  readonly #evaluator = new Evaluator(this.#out, (text) =>
    this.#inner > 0 ? undefined : this.source.parseJson?.(this.#out, text),
  );
  readonly #input: LoopInput;
  readonly #count: number;
  readonly #consumer: Consumer;
  readonly #pairSink: PairSink | undefined;
  /** The sink takes records as pairs. */
  readonly #hasKeys: boolean;
  #isReached = false;
  #step = 0;
  /** Present while keys are traced. */
  #keys: Value[] | undefined;
  /** How many loops over the results of `flatMap` stand around the code that is being written. */
  #inner = 0;

  constructor(input: LoopInput, count: number) {
    const out = this.#out;
    this.source = sourceOf(input.input, input.needs[0]);
    const consumer: Consumer = count < input.steps.length ? { kind: 'steps' } : input.consumer;
    this.#hasKeys = consumer.kind !== 'table' || consumer.isKeyed;
    const needs = this.#hasKeys ? (input.needs[count].of('1') ?? new Needs()) : input.needs[count];
    this.#input = input;
    this.#count = count;
    this.#consumer = consumer;
    if (consumer.kind === 'fold') this.#pairSink = new FoldSink(out, needs, consumer.valueTypes);
    if (consumer.kind === 'table') this.#pairSink = new TableSink(out, needs, consumer.isKeyed);
  }

  get idioms(): string[] {
    return [...this.#out.idioms];
  }

  /** Undefined if no record would get through. */
  write(): CompiledLoop | undefined {
    const out = this.#out;
    try {
      this.#unit(
        () => ir.call('boolean', 'task.fallBack', INDEX),
        (unit) => this.#run(this.#record(), 0, unit),
      );
      if (!this.#isReached) return undefined;
      const body = out.finish();
      const loop = ir.count(INDEX, FROM, TO, this.source.improve?.(out, body) ?? body);
      const ofTask = [SINK, TAKES_PAIRS, TAKES_BATCHES].map((it) =>
        ir.declare('const', it, ir.path(`task.${it.name}`)),
      );
      const code = generatedFunction(out, this.#routes, {
        name: 'run',
        params: [TASK, BATCH, FROM, TO],
        captures: ir.path('task.captures'),
        body: [...ofTask, ...this.source.vectors.declarations, loop, ir.returns(ir.FALSE)],
      });
      return { ...code, steps: this.#count, request: this.source.request(), pairs: this.#pairSink?.pairs };
    } catch (error) {
      if (!(error instanceof RangeError || error instanceof Unsupported)) throw error;
      this.obstacle = { step: this.#step, reason: error.message };
      return undefined;
    }
  }

  /** In place of `write`: the code that leads to each pair's key, and those keys. It goes to `exit` for any other record. */
  traceKeys(): { body: Body; exit: string; keys: readonly Value[] } | undefined {
    const out = this.#out;
    const [exit, done] = [(out.exit = out.name('exit')), ir.breakOut(out.name('done'))];
    const keys: Value[] = (this.#keys = []);
    try {
      out.add(...out.way(() => this.#run(this.#record(), 0, { commit: done, done })));
      return { body: out.finish().filter(({ kind }) => kind !== 'declare'), exit, keys };
    } catch (error) {
      if (error instanceof RangeError) return undefined;
      throw error;
    }
  }

  #record(): Value {
    const closures = this.#input.steps
      .slice(0, this.#count)
      .flatMap((step) => ('closure' in step ? step.closure : []));
    return editable(this.#out, this.source.record(this.#out), closures);
  }

  /** Writes the compiled way for one record, and then `fallBack`, for when that is left or throws. */
  #unit(fallBack: () => Expression, write: (unit: Unit) => void): void {
    const out = this.#out;
    const [done, exit, isCommitted] = [out.name('done'), out.name('exit'), out.variable('boolean')];
    const outer = out.exit;
    const error = ir.variable('error');
    out.exit = exit;
    const body = out.way(() => write({ commit: ir.set(isCommitted, ir.TRUE), done: ir.breakOut(done) }));
    out.exit = outer;
    const compiled = ir.labelled(exit, [ir.attempt(body, error, [ir.when(isCommitted, [ir.throws(error)])])]);
    const asWritten = out.way(() => out.add(stopIf(fallBack())));
    out.add(ir.labelled(done, [ir.set(isCommitted, ir.FALSE), compiled, ...asWritten]));
    this.#noteObstacle();
  }

  #noteObstacle(): void {
    const [reason] = this.#out.obstacles;
    if (reason !== undefined) this.obstacle ??= { step: this.#step, reason };
  }

  #run(record: Value, at: number, given: Unit): never {
    const out = this.#out;
    const unit = this.#counting(at, given);
    this.#noteObstacle();
    this.#step = at;
    if (at === this.#count) {
      eachOf(out, record, (each) => this.#handOn(each, unit));
      return out.giveUp();
    }
    const step = this.#input.steps[at];
    const next = (value: Value): never => this.#run(value, at + 1, unit);
    const apply = (argument: Value): Value => {
      const { closure } = step as { closure: Closure };
      const [fn] = this.#routes.follow(closure, closure.root, { from: at, via: 'step' });
      return this.#evaluator.call(fn, [argument]);
    };
    switch (step.kind) {
      case 'map':
        return next(apply(record));
      case 'filter':
        out.add(ir.when(ir.not(apply(record).isTruthy(out)), [unit.done]));
        return next(record);
      case 'keyBy':
        return next(MadeObject.array(out, [apply(record), record]));
      case 'asKey':
        return next(MadeObject.array(out, [record, NULL]));
      case 'asValue':
        return next(MadeObject.array(out, [NULL, record]));
      case 'keys':
      case 'values':
        return next(this.#partOf(record, step.kind === 'keys' ? '0' : '1'));
      case 'mapValues': {
        const value = apply(this.#partOf(record, '1'));
        return next(MadeObject.array(out, [this.#partOf(record, '0'), value]));
      }
      case 'flatMap':
        eachOf(out, apply(record), (records) => this.#runEach(records, at + 1, unit));
        return out.giveUp();
      case 'flatMapValues': {
        const values = apply(this.#partOf(record, '1'));
        const own = this.#partOf(record, '0');
        // The pairs share one key, which building it for each would not.
        const isShared = own instanceof Undecoded || (own.type !== 'any' && own.type !== 'object');
        const key = isShared ? own : Dynamic.of(out, 'any', own.code(out));
        eachOf(out, values, (each) =>
          this.#runEach(each, at + 1, unit, (value) => MadeObject.array(out, [key, value])),
        );
        return out.giveUp();
      }
    }
  }

  /** A record is counted only once it is done, since one that falls back is counted by the steps as written. */
  #counting(at: number, unit: Unit): Unit {
    const step = this.#input.steps[at];
    if (at === this.#count || !('closure' in step && step.isCounted) || this.#keys !== undefined) return unit;
    const got = ir.member(ir.member(ir.member(ir.path('task.steps'), at), 'rejects'), 'got');
    return { ...unit, done: ir.group([ir.run(ir.assign(got, '+=', 1)), unit.done]) };
  }

  #partOf(record: Value, key: string): Value {
    const out = this.#out;
    return eachOf(out, record, (pair) => {
      const elements = elementsOf(out, pair);
      if (elements !== undefined) out.require(ir.literal(elements.length === 2));
      else {
        const made = out.let('any', pair.code(out));
        out.require(
          ir.and(ir.pureCall('boolean', 'Array.isArray', made), ir.op(ir.member(made, 'length'), '===', 2)),
        );
      }
      return pair.member(out, key);
    });
  }

  /** `recordOf` makes the record of each element. */
  #runEach(records: Value, at: number, unit: Unit, recordOf = (element: Value): Value => element): never {
    const out = this.#out;
    const needs = this.#input.needs[at];
    const elements = elementsOf(out, records)?.map(recordOf);
    if (elements?.length === 1) return this.#run(elements[0], at, unit);
    if (elements !== undefined) {
      const built: Built = new Set();
      const made = elements.map((element) => out.let('any', element.build(out, needs, built)));
      this.#isReached ||= made.length > 0;
      return out.leave(unit.commit, ...made.map((each) => stopIf(resume(at, each))), unit.done);
    }
    const loop = records.elements(out);
    out.add(unit.commit);
    this.#inner++;
    loop((each) => {
      const element = recordOf(each);
      const fallBack = (): Expression => {
        out.add(increment('task.fallenBack'));
        return resume(at, element.build(out, needs, new Set()));
      };
      this.#unit(fallBack, (inner) => this.#run(element, at, inner));
    });
    this.#inner--;
    return out.leave(unit.done);
  }

  /** The end of the compiled steps: into a batch of pairs if it can, and otherwise as a real record. */
  #handOn(record: Value, { commit, done }: Unit): never {
    const out = this.#out;
    const needs = this.#input.needs[this.#count];
    const isLast = this.#consumer.kind !== 'steps';
    const pair = isLast ? elementsOf(out, record) : undefined;
    if (this.#keys !== undefined) {
      if (pair?.length !== 2) out.giveUp();
      this.#keys.push(pair![0]);
      return out.leave(done);
    }
    const noteBuilding = (): void =>
      out.later(() => (this.source.parsesAgain ? [increment('task.rebuilt')] : []));
    const sink = this.#pairSink;
    if (!this.#hasKeys) out.when(TAKES_BATCHES, () => sink!.write(out, undefined, record, { commit, done }));
    else if (pair?.length === 2) {
      if (sink) out.when(TAKES_BATCHES, () => sink.write(out, pair[0], pair[1], { commit, done }));
      out.when(TAKES_PAIRS, () => {
        noteBuilding();
        const built: Built = new Set();
        const parts = pair.map((part, i) => out.let('any', part.buildPart(out, needs.of(String(i)), built)));
        out.leave(commit, ir.run(ir.call('any', sink ? 'task.addPair' : 'sink.addPair', ...parts)), done);
      });
    }
    noteBuilding();
    const made = out.let('any', record.build(out, needs, new Set()));
    const resumed = resume(this.#count, made);
    const added = ir.op(ir.call('any', 'sink.add', made, INDEX), '===', ir.TRUE);
    this.#isReached = true;
    return out.leave(
      commit,
      stopIf(this.#consumer.kind === 'sink' ? ir.conditional(TAKES_PAIRS, resumed, added) : resumed),
      done,
    );
  }
}

/** Runs a record through the user's own functions, from `step` on. True once the sink wants no more. */
function resume(step: number, record: Expression): Expression {
  return ir.call('boolean', 'task.resume', step, record, INDEX);
}

function stopIf(isOver: Expression): ir.Statement {
  return ir.when(isOver, [ir.returns(ir.TRUE)]);
}

function increment(counter: string): ir.Statement {
  return ir.run(ir.assign(ir.path(counter, 'number'), '+=', 1));
}
