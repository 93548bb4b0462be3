// The end of the compiled steps, where a record is handed on. From there on it cannot be left to the user's functions.
import { DATE } from '@tsrdd/api/internal';
import { Tag } from '@tsrdd/records';
import type { Builder } from '../ir/builder.js';
import * as ir from '../ir/index.js';
import type { Body } from '../ir/index.js';
import { MOST_LEAVES } from '../scan/compiled-scan.js';
import { Needs } from '../summary/needs.js';
import { raw, rawLine } from './raw.js';
import { compileFold, type FoldRule } from './flat-fold.js';
import { keyWriter } from './keys.js';
import { elementsOf } from './objects.js';
import { DateCell } from './dates.js';
import { isBranch, leavesOf, literalOf, mapLeaves, templateOf, type Template } from './template.js';
import { Span } from './text.js';
import { Dynamic, eachOf, UNDEFINED, type Built, type Value } from './values.js';

/** What takes the records. `steps` are any that are not compiled. */
export type Target =
  | { readonly kind: 'steps' | 'sink' }
  /** As the value of a pair, `row` may cross it as its text. */
  | { readonly kind: 'shuffle'; readonly row: Value | undefined }
  /** Its functions change nothing that the steps can see, so pairs may wait for it. */
  | { readonly kind: 'fold'; readonly rule: FoldRule | undefined };

/** A record, or one of those that `flatMap` makes of it. */
export interface Unit {
  /** Code that forbids falling back. */
  readonly commit: string;
  /** Code that leaves once the record is handed on. */
  readonly done: string;
}

export class Output {
  isReached = false;
  sendsRowsAsText = false;
  /** Code for wherever a record is really made. */
  onBuilding = (): Body => [];
  /** The shape of the states that the fold was compiled for. */
  flatShape: string | undefined;
  readonly #out: Builder;
  readonly #target: Target;
  readonly #step: number;
  readonly #needs: Needs;
  /** For each place where a pair is made to wait: code that folds entry `i` of the batch. */
  readonly #folds: string[] = [];
  #shapes = 0;
  /** The cache knows keys by their bytes in the input, or else by their canonical bytes. */
  #cachesSpans: boolean | undefined;

  /** `step` is the number of the first that is not compiled. */
  constructor(out: Builder, target: Target, step: number, needs: Needs) {
    this.#out = out;
    this.#target = target;
    this.#step = step;
    this.#needs = needs;
  }

  /** Code for the function that folds a batch of waiting pairs. `captures` declares those. */
  batchFold(captures: string): string {
    if (this.#folds.length === 0) return 'undefined';
    return `function fold(task, states, pairs) {
      ${captures}
      let flat = states.flatNumbers(task.flatShape, pairs);
      for (let i = 0; i < pairs; i++) {
        const id = batch.id(i), isNew = id === states.size;
        ${this.#folds.map((code, site) => `${site < this.#folds.length - 1 ? `if (sites[i] === ${site})` : ''} { ${code} }`).join(' else ')}
        if (flat !== undefined || id === 0) flat = states.flatNumbers(task.flatShape, pairs);
      }
    }`;
  }

  write(record: Value, unit: Unit): never {
    const out = this.#out;
    const { kind } = this.#target;
    const { commit, done } = unit;
    eachOf(out, record, (value) => {
      const pair = kind === 'steps' ? undefined : elementsOf(out, value);
      if (pair?.length === 2) {
        if (kind !== 'sink')
          out.when(raw('isDirect'), () =>
            pair[0].narrow(out, 'string', (key) => this.#directly(key, pair[1], unit)),
          );
        out.when(raw('takesPairs'), () => {
          out.later(this.onBuilding);
          const built: Built = new Set();
          const [key, second] = pair.map(
            (part, i) =>
              out.let('any', part.build(out, this.#needs.of(String(i)) ?? new Needs(), built)).name,
          );
          out.leave(
            rawLine(`${commit} ${kind === 'fold' ? 'task' : 'sink'}.addPair(${key}, ${second}); ${done}`),
          );
        });
      }
      out.later(this.onBuilding);
      const code = out.let('any', value.build(out, this.#needs, new Set())).name;
      const resume = `task.resume(${this.#step}, ${code})`;
      this.isReached = true;
      return out.leave(
        rawLine(
          `${commit} if (${kind === 'sink' ? `takesPairs ? ${resume} : sink.add(${code}) === true` : resume}) return true; ${done}`,
        ),
      );
    });
    return out.giveUp();
  }

  /** Hands on a pair without making it, if its parts are of kinds that allow that. Otherwise the code goes on. */
  #directly(key: Value, value: Value, unit: Unit): Value {
    const out = this.#out;
    const writeKey = keyWriter(out, key);
    const target = this.#target;
    const isRow = target.kind === 'shuffle' && value === target.row;
    const template =
      writeKey === undefined
        ? undefined
        : isRow
          ? value
          : templateOf(out, value, this.#needs.of('1') ?? new Needs());
    if (template === undefined) return UNDEFINED;
    if (target.kind === 'fold' && leavesOf(template).some((leaf) => leaf instanceof DateCell))
      return UNDEFINED;
    const code =
      target.kind === 'fold'
        ? this.#toFold(key, writeKey!, template, target.rule, unit)
        : this.#toShuffle(key, writeKey!, template, unit);
    out.add(rawLine(`{ const start = keys.position;\n${code}\nkeys.position = start; }`));
    out.idioms.add('keys');
    return UNDEFINED;
  }

  #toFold(
    key: Value,
    writeKey: string,
    given: Template,
    rule: FoldRule | undefined,
    { commit, done }: Unit,
  ): string {
    const out = this.#out;
    // The input stays where it is until the pairs are folded, so a string of it waits as two numbers.
    const leaves = leavesOf(given).flatMap((leaf): Value | Value[] =>
      leaf instanceof Span ? [leaf.start, leaf.end].map((name) => new Dynamic('number', name)) : leaf,
    );
    if (leaves.length > MOST_LEAVES) return '';
    const places = leaves.map(
      ({ type }, i) => `${type === 'number' ? 'numbers' : 'values'}[${MOST_LEAVES} * i + ${i}]`,
    );
    let named = 0;
    const template = mapLeaves(given, (leaf) =>
      leaf instanceof Span
        ? new Span(ir.variable(`leaf${named++}`, 'number'), ir.variable(`leaf${named++}`, 'number'))
        : new Dynamic(
            leaf.type as Dynamic['type'],
            ir.variable(`leaf${named++}`, leaf.type as Dynamic['type']),
          ),
    );
    const declare = (codes: readonly string[]): string =>
      codes.map((code, i) => `const leaf${i} = ${code};`).join(' ');
    const compiled = rule && compileFold(rule, template, out.name('fold'));
    const fold = compiled?.shape === (this.flatShape ??= compiled?.shape) ? compiled : undefined;
    if (fold !== undefined) {
      out.constants.push(...fold.constants);
      out.idioms.add('the fold');
    }
    const literal = literalOf(out, template);
    const site = this.#folds.length;
    this.#folds.push(`${declare(places)}
      ${fold ? `if (flat !== undefined) ${fold.code('if (isNew) states.size++; continue;')}` : ''}
      if (isNew) states.fold(states, id, ${literal}); else states.update(states, id, ${literal});`);
    const isSpan = key instanceof Span;
    const isCached = fold !== undefined && isSpan === (this.#cachesSpans ??= isSpan);
    const cached = !isCached
      ? '-1, -1'
      : isSpan
        ? `${ir.print(key.start)}, ${ir.print(key.end)}`
        : 'start, keys.position';
    // A key that the cache knows has no pair waiting. If one of its pairs does have to wait, none may overtake it.
    const atOnce = `const flat = task.flat, isNew = false, id = flat === undefined ? -1 : knownId(${cached});
      if (id >= 0) ${fold?.code(`${isSpan ? '' : 'keys.position = start;'} task.hits++; ${done}`)}`;
    const conditions = leaves.flatMap(({ type }, i) => (type === 'number' ? [] : `canWait(leaf${i})`));
    return `${declare(leaves.map((leaf) => ir.print(leaf.code(out))))}
      ${isCached && isSpan ? atOnce : ''}
      if (${['task.room > 0', ...conditions, writeKey].join(' && ')}) {
        ${commit}
        ${isCached && !isSpan ? atOnce : ''}
        const i = addWaiting(${site}, start, ${cached});
        ${places.map((place, i) => `${place} = leaf${i};`).join(' ')}
        if (i + 1 >= task.room || ${isCached ? 'id >= 0' : 'task.flat !== undefined'}) task.flush();
        ${done}
      }`;
  }

  #toShuffle(key: Value, writeKey: string, template: Template, { commit, done }: Unit): string {
    const out = this.#out;
    const conditions = leavesOf(template).flatMap((leaf) =>
      leaf instanceof Dynamic && leaf.type === 'any' ? `canWait(${ir.print(leaf.code())})` : [],
    );
    const hasShapes: string[] = [];
    const writes = this.#encode(template, hasShapes);
    const made = key.build(out, Needs.all('it is a key'), new Set());
    return `if (${[...conditions, writeKey, ...hasShapes].join(' && ')}) {
      ${commit}
      const end = keys.position;
      keys.position = start;
      const writer = sink.writerOfBytes(bytes, start, end) ?? sink.writerOfKey(${ir.print(made)});
      if (!(${[...this.#cannotFail(template), 'writer.drops(view, start, end)'].join(' && ')})) {
        const mark = writer.openPair(view, start, end);
        ${writes}
        writer.closePair(mark);
      }
      ${done}
    }`;
  }

  /** Conditions under which the value is small, and holds nothing that the encoder refuses. */
  #cannotFail(template: Template): string[] {
    const leaves = leavesOf(template);
    if (leaves.length > MOST_LEAVES) return ['false'];
    return leaves.flatMap((leaf) => {
      if (leaf instanceof Span) return `${ir.print(leaf.size)} <= LONGEST_STRING`;
      return leaf instanceof Dynamic && leaf.type !== 'number' ? `isSmall(${ir.print(leaf.code())})` : [];
    });
  }

  /** Code that does what `Encoder.value` would. It adds to `conditions` that each object's shape has a number. */
  #encode(template: Template, conditions: string[]): string {
    const out = this.#out;
    if (this.#target.kind === 'shuffle' && template === this.#target.row) {
      this.sendsRowsAsText = true;
      conditions.push('task.shapeOfRows() >= 0');
      return `writer.header(${Tag.shaped}, task.shapeOfRows()); task.writeRow(index, writer);`;
    }
    if (template instanceof Span)
      return `writeSpan(writer, ${ir.print(template.start)}, ${ir.print(template.end)});`;
    if (template instanceof DateCell)
      return `writer.byte(${DATE.tag}); writer.number(${ir.print(template.time)});`;
    if (!isBranch(template))
      return `writer.${template.type === 'number' ? 'number' : 'value'}(${ir.print(template.code(out))}, 0);`;
    let header = `${Tag.array}, ${template.fields.length}`;
    if (template.kind === 'object') {
      const shape = `task.shapes[${this.#shapes++}]`;
      const sample = out.constant(
        ir.object(template.fields.map(([key]) => ({ key, value: ir.literal(0) }))),
      ).name;
      conditions.push(`(${shape} ??= sink.shapes.idOf(${sample}, null)) >= 0`);
      header = `${Tag.shaped}, ${shape}`;
    }
    return [
      `writer.header(${header});`,
      ...template.fields.map(([, field]) => this.#encode(field, conditions)),
    ].join(' ');
  }
}
