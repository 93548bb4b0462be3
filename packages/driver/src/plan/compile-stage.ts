// Tells the files of a stage what is wanted of them, and compiles its folds, and the steps after whatever gives batches.
import type { CompiledSource } from '@tsrdd/api';
import { formatOrigin, type Combiner, type Shipped, type Wanted } from '@tsrdd/api/internal';
import {
  compileLoops,
  conditionsOf,
  keyColumnOf,
  Needs,
  scannedInputOf,
  subfieldsOf,
  type Compilation,
  type Consumer,
  type FoldPlan,
  type BatchInput,
  type LoopStep,
  type FunctionSummary,
} from '@tsrdd/compiler';
import type { Reads } from '@tsrdd/records';
import {
  ticketsIn,
  type Destination,
  type JoinKey,
  type Operator,
  type Saving,
  type StepAt,
} from '@tsrdd/stage';
import { analyse } from '../engine/analysis.js';
import type { Engine } from '../engine/engine.js';
import { FoldPlanner, picksByOf } from './fold-rules.js';
import { keepCaptures, NeedsFinder, REJECTED_WHOLE, wholeFor } from './needs.js';
import { hasRejects } from './rejecting-steps.js';
import type { StageNode } from './stage-node.js';
import { tableInputOf } from './table-inputs.js';
import { consumersFirst } from './vertex.js';

/** Of a stage's destination, all that matters here. */
export type End = Pick<Destination, 'kind' | 'site'> &
  Partial<Pick<Extract<Destination, { kind: 'shuffle' }>, 'combiner' | 'route'>> &
  Partial<Pick<Extract<Destination, { kind: 'cache' }>, 'keyed' | 'pageSize'>> &
  Partial<Pick<Saving, 'takesRows'>> & {
    /** What its readers need of its records. By default, all. */
    readonly needs?: Needs;
    /** It is a join's shuffle, whose tasks know the keys of the other side. */
    readonly isFiltered?: boolean;
  };

export interface CompiledStage {
  /** What was done with each file source, and then with the steps after each operator that gives tables. */
  readonly sources: CompiledSource[];
  /** Of the destination. */
  readonly fold: FoldPlan | undefined;
  /** Its records depend on its inputs alone. */
  readonly isRepeatable: boolean;
}

/** What the consumers of one operator ask of it. */
interface Demand {
  readonly needs: Needs;
  readonly consumers: StageNode[];
  /** One of them takes records one at a time, rather than having them pushed. */
  isPulled: boolean;
}

const SCANNED_FORMATS = ['text', 'csv', 'json'];
const TAKE_TABLES = ['join', 'group', 'cogroup', 'sort', 'streamGroups', 'quantiles'];

type Files = Extract<Operator, { kind: 'files' }>;

function pulls(operator: Operator, isPulled: boolean): boolean {
  if (operator.kind === 'concat') return isPulled;
  if (operator.kind === 'summary') return operator.summary.kind.startsWith('foreach');
  return operator.kind === 'steps' || operator.kind === 'transform' || operator.kind === 'cartesian';
}

/** Replaces the operators of the nodes that it compiles. */
export async function compileStage(engine: Engine, root: StageNode, end: End): Promise<CompiledStage> {
  const nodes = consumersFirst([root], ({ inputs }) => inputs);
  const summaries = new Map<Shipped, FunctionSummary>();
  const functions = nodes.map(({ operator }) => (operator.kind === 'files' ? undefined : operator));
  for (const ticket of ticketsIn([functions, end]))
    summaries.set(ticket, await analyse(engine.captures, ticket));
  const compiler = new StageCompiler(engine, summaries, nodes, end);
  const [sources, tables]: CompiledSource[][] = [[], []];
  // A fold is compiled for what the loops before it give, and the steps after it for what it gives.
  for (const node of nodes.toReversed()) {
    if (node.operator.kind === 'files') sources.push(...(await compiler.compileFiles(node)));
    else if (node.operator.kind === 'combine') tables.push(...compiler.compileFold(node));
    else tables.push(...compiler.compileTable(node));
  }
  const all = [...summaries.values()];
  const isOpaque = ({ operator }: StageNode): boolean =>
    operator.kind === 'transform' ||
    operator.kind === 'postgres' ||
    (operator.kind === 'files' && ticketsIn(operator).size > 0);
  const isRepeatable =
    all.every((summary) => summary.isRepeatable) && keepCaptures(all) && !nodes.some(isOpaque);
  return { sources: [...sources, ...tables], fold: compiler.planOfEnd(), isRepeatable };
}

class StageCompiler {
  readonly #summaries: ReadonlyMap<Shipped, FunctionSummary>;
  /** No function of the stage changes anything that one of them captures. */
  readonly #keepsCaptures: boolean;
  readonly #finder: NeedsFinder;
  readonly #demands = new Map<StageNode, Demand>();
  /** By the node that they are, or the destination. */
  readonly #folds = new Map<StageNode | End, FoldPlanner>();
  /** The idioms of the loops that feed each. */
  readonly #idioms = new Map<FoldPlanner, string[][]>();
  readonly #end: End;
  /** Of the destination's fold. */
  readonly #picksBy: Reads | undefined;
  /** That fold takes whole rows of files, as tables. */
  #picksRows = false;

  constructor(
    engine: Engine,
    summaries: ReadonlyMap<Shipped, FunctionSummary>,
    nodes: readonly StageNode[],
    end: End,
  ) {
    this.#end = end;
    this.#summaries = summaries;
    this.#keepsCaptures = keepCaptures([...summaries.values()]);
    this.#finder = NeedsFinder.over(summaries, this.#keepsCaptures);
    for (const node of nodes) this.#demands.set(node, { needs: new Needs(), consumers: [], isPulled: false });
    const summaryOf = (ticket: Shipped): FunctionSummary => summaries.get(ticket)!;
    if (end.combiner)
      this.#folds.set(end, new FoldPlanner(engine, end.combiner, false, undefined, summaryOf));
    this.#picksBy = this.#picksByOf(end.combiner);
    for (const node of nodes) {
      const { operator, inputs } = node;
      if (operator.kind === 'combine')
        this.#folds.set(
          node,
          new FoldPlanner(engine, operator.combiner, operator.merges, inputs[0].stateTypes, summaryOf),
        );
    }
    const last = this.#demands.get(nodes[0])!;
    last.needs.add(
      end.needs ?? (end.combiner ? this.#finder.ofFold(end.combiner, end.site) : wholeFor(end.site)),
    );
    last.isPulled = end.kind === 'files';
    for (const node of nodes) {
      const { needs, isPulled } = this.#demands.get(node)!;
      for (const [i, input] of node.inputs.entries()) {
        const demand = this.#demands.get(input)!;
        demand.needs.add(this.#finder.ofInput(node.operator, i, needs));
        demand.consumers.push(node);
        demand.isPulled ||= pulls(node.operator, isPulled);
      }
    }
  }

  async compileFiles(node: StageNode): Promise<CompiledSource[]> {
    let files = node.operator as Files;
    const { needs, consumers } = this.#demands.get(node)!;
    const { source, columns, storesColumns } = files;
    if (!storesColumns && !SCANNED_FORMATS.includes(source.format)) return [];
    const fields = source.format === 'text' ? undefined : needs.ofRow();
    const notes = {
      source: files.site.origin,
      steps: [],
      idioms: [],
      ...(typeof fields === 'object' && { fields }),
    };
    const isWhole = typeof fields === 'string' && (storesColumns || fields !== REJECTED_WHOLE);
    const whyWhole = isWhole ? `the whole row is needed: ${fields}` : undefined;
    this.#picksRows ||= this.#picksBy !== undefined && typeof fields === 'string';
    let input: BatchInput | string;
    let whyNotScanned: string | undefined;
    if (storesColumns) {
      node.operator = files = {
        ...files,
        wanted: {
          fields: notes.fields && [...notes.fields, ...(needs.setsPrototype ? ['__proto__'] : [])],
          subfields:
            notes.fields && columns && subfieldsOf(columns, needs).filter(({ length }) => length > 1),
          ...this.#conditions(consumers, columns),
        },
      };
      if (columns === undefined)
        return [{ ...notes, obstacle: whyWhole ?? 'the rows take fields from their paths' }];
      input = { format: 'columns', columns };
      node.operator = files = { ...files, joinKey: this.#joinKey(consumers, input) };
    } else {
      input = scannedInputOf(source);
      if (typeof input === 'string')
        return [{ source: notes.source, steps: [], idioms: [], obstacle: input }];
      // What crosses a shuffle may be asked for fields that only the other side of its join has.
      const isShuffled = this.#end.needs !== undefined;
      if (input.format === 'csv') {
        const named = input.hasArrays ? undefined : notes.fields;
        const [missing] = (named?.length && (await node.missingColumns?.(named))) || [];
        // Given the header, a loop takes a missing column as undefined. Otherwise a file that lacks it is not scanned.
        if (typeof fields === 'string' || needs.showsAbsence || isShuffled || missing !== undefined)
          input = { ...input, names: await node.header?.() };
        if (missing !== undefined && input.names === undefined)
          whyNotScanned = `the files have different headers, and some lack the column ${JSON.stringify(missing)}`;
      }
      const last = consumers.length === 1 && consumers[0].operator.kind === 'steps' ? consumers[0] : node;
      if (
        input.format === 'json' &&
        (typeof fields === 'string' || this.#consumerOf(last, []).kind === 'table')
      )
        input = { ...input, samples: await node.firstRecords?.() };
    }

    const described = this.#compileAfter(node, input).map((it) => ({
      ...notes,
      ...it,
      obstacle: whyWhole ?? it.obstacle ?? whyNotScanned,
    }));
    const isCompiled = ({ operator }: StageNode): boolean =>
      operator.kind === 'steps' && operator.loops !== undefined;
    const consumer = this.#consumerOf(node, []);
    // A reader of columns builds only the fields that are wanted by itself.
    const { loops } =
      (storesColumns && consumer.kind === 'sink') || (consumers.length > 0 && consumers.every(isCompiled))
        ? { loops: [] }
        : compileLoops({ input, steps: [], needs: [needs], consumer });
    if (loops.length > 0 || consumers.some(isCompiled)) node.operator = { ...files, loops };
    return described.length > 0 ? described : [{ ...notes, obstacle: whyWhole }];
  }

  compileFold(node: StageNode): CompiledSource[] {
    const operator = node.operator as Extract<Operator, { kind: 'combine' }>;
    const picksBy = node.inputs[0].wasPicked ? this.#picksByOf(operator.combiner) : undefined;
    const fold = { ...this.#planOf(node)!, picksBy };
    node.operator = { ...operator, fold };
    if (tableInputOf(node) !== undefined) return this.compileTable(node);
    if (fold.stateTypes !== undefined) this.#compileAfter(node, { format: 'pairs', types: fold.stateTypes });
    return [];
  }

  compileTable(node: StageNode): CompiledSource[] {
    const input = tableInputOf(node);
    if (input === undefined) return [];
    const { needs } = this.#demands.get(node)!;
    const described = this.#compileAfter(node, input);
    // An operator takes stored pairs as they are.
    if (node.operator.kind === 'stored' && this.#takerOf(node) !== this.#end) return described;
    // And so does a writer take stored records.
    if (this.#end.takesRows && input.format === 'table' && input.arrangement === 'record') return described;
    const { loops } = compileLoops({
      input,
      steps: [],
      needs: [needs],
      consumer: this.#consumerOf(node, []),
    });
    if (loops.length > 0) node.operator = { ...node.operator, loops };
    return described;
  }

  /** Compiles the steps that take the batches of `node`. */
  #compileAfter(node: StageNode, input: BatchInput): CompiledSource[] {
    return [...new Set(this.#demands.get(node)!.consumers)].flatMap((consumer) => {
      const { operator } = consumer;
      if (operator.kind !== 'steps') return [];
      const { loops, idioms, obstacle } = this.#compileSteps(consumer, input);
      const origins = new Set(operator.steps.slice(0, loops[0]?.steps ?? 0).map(({ site }) => site.origin));
      return { source: node.operator.site.origin, steps: [...origins], idioms, obstacle };
    });
  }

  #picksByOf(combiner: Combiner | undefined): Reads | undefined {
    if (combiner?.kind === 'firstRecord') return [];
    return combiner?.kind === 'reduce'
      ? picksByOf(this.#summaries.get(combiner.fn)!, this.#keepsCaptures)
      : undefined;
  }

  planOfEnd(): FoldPlan | undefined {
    const hasTypedValues = Boolean(this.#folds.get(this.#end)?.valueTypes.length);
    const plan = this.#planOf(this.#end);
    return plan && { ...plan, picksBy: hasTypedValues ? undefined : this.#picksBy };
  }

  #planOf(fold: StageNode | End): FoldPlan | undefined {
    const planner = this.#folds.get(fold);
    const plan = planner?.plan();
    if (plan?.stateTypes) for (const idioms of this.#idioms.get(planner!) ?? []) idioms.push('the fold');
    return plan;
  }

  #compileSteps(node: StageNode, input: BatchInput): Compilation {
    const operator = node.operator as Extract<Operator, { kind: 'steps' }>;
    const demand = this.#demands.get(node)!;
    const { steps, obstacle } = this.#compilable(operator.steps, demand.isPulled);
    const taker = this.#takerOf(node);
    const fold = taker && this.#folds.get(taker);
    const consumer: Consumer =
      steps.length < operator.steps.length ? { kind: 'steps' } : this.#consumerOf(node, steps);
    const compiled = compileLoops({
      input,
      steps,
      needs: this.#finder.ofSteps(operator.steps, demand.needs),
      consumer,
    });
    const idioms = [...compiled.idioms];
    if (steps.length > 0 && compiled.loops.length > 0) node.operator = { ...operator, loops: compiled.loops };
    if (fold && compiled.loops[0]?.pairs) this.#idioms.set(fold, [...(this.#idioms.get(fold) ?? []), idioms]);
    return { ...compiled, idioms, obstacle: compiled.obstacle ?? obstacle };
  }

  /** The one node that takes the records of `node`, or the destination. */
  #takerOf(node: StageNode): StageNode | End | undefined {
    let { consumers } = this.#demands.get(node)!;
    while (consumers.length === 1 && consumers[0].operator.kind === 'concat')
      ({ consumers } = this.#demands.get(consumers[0])!);
    return consumers.length > 1 ? undefined : (consumers[0] ?? this.#end);
  }

  /** What takes the records of `node`, which are the results of `steps`. */
  #consumerOf(node: StageNode, steps: readonly LoopStep[]): Consumer {
    const taker = this.#takerOf(node);
    const fold = taker && this.#folds.get(taker);
    if (taker === this.#end && this.#picksRows) return { kind: 'table', isKeyed: true };
    if (fold) return fold.letsPairsWait ? { kind: 'fold', valueTypes: fold.valueTypes } : { kind: 'sink' };
    if (taker === undefined) return { kind: 'sink' };
    if ('operator' in taker)
      return TAKE_TABLES.includes(taker.operator.kind) ? { kind: 'table', isKeyed: true } : { kind: 'sink' };
    if (taker.takesRows) return { kind: 'table', isKeyed: false };
    if (taker.kind === 'cache' && taker.pageSize === undefined)
      return { kind: 'table', isKeyed: taker.keyed === true };
    const isTable = taker.kind === 'shuffle' && this.#letsPairsWait(steps);
    return isTable ? { kind: 'table', isKeyed: taker.route?.kind !== 'roundRobin' } : { kind: 'sink' };
  }

  /** Whether the destination can place pairs after later ones have gone through `steps`. */
  #letsPairsWait(steps: readonly LoopStep[]): boolean {
    const changesCaptures = [...ticketsIn(this.#end.route)].some(
      (ticket) => this.#summaries.get(ticket)!.mutatesCaptures,
    );
    const holdsObjects = (step: LoopStep): boolean =>
      'closure' in step && step.closure.slots.some((slot) => step.closure.nodeOf(slot)!.kind !== 'function');
    return !(changesCaptures && steps.some(holdsObjects));
  }

  /** The first steps that are of a kind that can be compiled, and why the next is not. */
  #compilable(all: readonly StepAt[], isPulled: boolean): { steps: LoopStep[]; obstacle?: string } {
    const steps: LoopStep[] = [];
    const isPure = ({ step }: StepAt): boolean => !('fn' in step) || this.#summaries.get(step.fn)!.isPure;
    // A compiled loop runs ahead of such a consumer.
    if (isPulled && !(this.#keepsCaptures && all.every(isPure)))
      return { steps, obstacle: 'a step has effects, and its records are taken one at a time' };
    for (const { step, site } of all) {
      if (step.kind === 'keys' || step.kind === 'values' || step.kind === 'asKey' || step.kind === 'asValue')
        steps.push({ kind: step.kind });
      else if ('fn' in step)
        steps.push({
          kind: step.kind,
          closure: this.#summaries.get(step.fn)!.closure,
          isCounted: hasRejects(step),
        });
      else return { steps, obstacle: `${formatOrigin(site.origin)} is not of a kind that is compiled` };
    }
    return { steps };
  }

  /** The column that is the key of a filtered join, if the steps that lead there may be spared a row. */
  #joinKey([consumer, other]: readonly StageNode[], input: BatchInput): JoinKey | undefined {
    const { isFiltered, route } = this.#end;
    if (!isFiltered || route?.kind !== 'hash' || !this.#keepsCaptures || other !== undefined)
      return undefined;
    if (consumer?.operator.kind !== 'steps' || this.#takerOf(consumer) !== this.#end) return undefined;
    const { steps, obstacle } = this.#compilable(consumer.operator.steps, false);
    if (obstacle !== undefined || consumer.operator.steps.some(({ step }) => hasRejects(step)))
      return undefined;
    const needs = this.#finder.ofSteps(consumer.operator.steps, this.#demands.get(consumer)!.needs);
    const { name, holds } = keyColumnOf({ input, steps, needs, consumer: { kind: 'sink' } }) ?? {};
    return holds === 'number' || holds === 'string' || holds === 'date' ? { field: name!, holds } : undefined;
  }

  /** Of the first filters after a file. */
  #conditions(
    consumers: readonly StageNode[],
    columns: Files['columns'],
  ): Pick<Wanted, 'conditions' | 'choices'> {
    const operator = consumers.length === 1 ? consumers[0].operator : undefined;
    const found: ReturnType<typeof conditionsOf>[] = [];
    for (const { step } of operator?.kind === 'steps' ? operator.steps : []) {
      if (step.kind !== 'filter' || hasRejects(step) || found.at(-1)?.isHarmless === false) break;
      found.push(
        conditionsOf(this.#summaries.get(step.fn)!.closure, { trustsCaptures: this.#keepsCaptures, columns }),
      );
    }
    return {
      conditions: found.flatMap(({ conditions }) => conditions),
      choices: found.flatMap(({ choices }) => choices),
    };
  }
}
