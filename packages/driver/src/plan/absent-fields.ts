// Warns of a field that a function reads and no file has, such as `order.contry`. It looks only at the plan and at
// the files' headers, so it says the same on every backend, and whether or not anything is compiled.
import type { Origin } from '@tsrdd/api';
import {
  describe,
  formatOrigin,
  type Action,
  type Combiner,
  type PlanNode,
  type Shipped,
  type Step,
  type Transform,
} from '@tsrdd/api/internal';
import { anyOf, elementOf, listOf, memberOf, tupleOf, type RowPaths } from '@tsrdd/compiler';
import { analyse } from '../engine/analysis.js';
import type { Engine } from '../engine/engine.js';
import { fieldsOf, holdsTableRows, type TableFields } from './table-fields.js';
import { consumersFirst } from './vertex.js';

/** So many of the fields that there are go into the warning. */
const MOST_LISTED = 12;

type Paths = RowPaths<TableFields> | undefined;

/** What is known of the records of an RDD. */
interface Records {
  readonly paths: Paths;
  /** The names that an earlier function assigned to or tested for. */
  readonly excused: ReadonlySet<string>;
}

const known = new WeakMap<PlanNode, Records>();

/** Checks the functions that make `root`, each only once, and then those of the action. */
export async function warnOfAbsentFields(
  engine: Engine,
  root: PlanNode,
  call?: { readonly action: Action; readonly origin: Origin },
): Promise<void> {
  const unchecked = (node: PlanNode): PlanNode[] =>
    known.has(node) ? [] : node.parents.filter(holdsTableRows);
  for (const node of consumersFirst([root], unchecked).reverse()) {
    if (known.has(node)) continue;
    const check = new FieldCheck(engine, node.origin, node.parents);
    known.set(node, { paths: await check.ofNode(node), excused: check.excused });
  }
  if (call !== undefined) await new FieldCheck(engine, call.origin, [root]).ofAction(call.action);
}

/** Checks the functions of one call in the program. Its methods give the paths of that call's results. */
class FieldCheck {
  readonly excused: Set<string>;
  readonly #engine: Engine;
  readonly #origin: Origin;
  readonly #inputs: readonly Paths[];

  constructor(engine: Engine, origin: Origin, parents: readonly PlanNode[]) {
    const inputs = parents.map((parent) => known.get(parent));
    this.excused = new Set(inputs.flatMap((input) => [...(input?.excused ?? [])]));
    this.#engine = engine;
    this.#origin = origin;
    this.#inputs = inputs.map((input) => input?.paths);
  }

  async ofNode(node: PlanNode): Promise<Paths> {
    const { op } = node;
    const [record] = this.#inputs;
    const keys = anyOf(this.#inputs.map((input) => memberOf(input, '0')));
    const values = this.#inputs.map((input) => memberOf(input, '1'));
    switch (op.kind) {
      case 'files':
        return { sources: [fieldsOf(node)!] };
      case 'step':
        return this.#ofStep(op.step, record);
      case 'transform':
        return this.#ofTransform(op.transform, record);
      case 'union':
        return anyOf(this.#inputs);
      case 'cartesian':
        return tupleOf(...this.#inputs);
      case 'coalesce':
      case 'repartition':
      case 'partitionBy':
      case 'distinct':
      case 'sort':
      case 'sortWithin':
        return record;
      case 'group':
        return tupleOf(keys, listOf(values[0]));
      case 'cogroup':
        return tupleOf(keys, tupleOf(...values.map(listOf)));
      case 'join':
        return op.type === 'anti' || op.type === 'intersect' ? record : tupleOf(keys, tupleOf(...values));
      case 'combine':
        return tupleOf(keys, await this.#ofFold(op.combiner, values[0]));
      case 'streamGroups':
        await this.#call(op.sortBy, values);
        return elementOf((await this.#call(op.fn, [keys, listOf(values[0])]))?.result);
      default:
        return undefined;
    }
  }

  async ofAction(action: Action): Promise<unknown> {
    const [record] = this.#inputs;
    switch (action.kind) {
      case 'reduce':
      case 'aggregate':
        return this.#ofFold(action, record);
      case 'combineLocally':
        return this.#ofFold(action.combiner, memberOf(record, '1'));
      case 'takeOrdered':
        return this.#call(action.compare, [record, record]);
      case 'foreach':
        return this.#call(action.fn, [record]);
      case 'foreachPartition':
        return this.#call(action.fn, [listOf(record)]);
      default:
        return undefined;
    }
  }

  async #ofStep(step: Step, record: Paths): Promise<Paths> {
    const [key, value] = [memberOf(record, '0'), memberOf(record, '1')];
    if ('fn' in step) {
      const use = await this.#call(
        step.fn,
        [step.kind.endsWith('Values') ? value : record],
        step.kind === 'filter',
      );
      if (use === undefined) return undefined;
      const { result } = use;
      return {
        map: result,
        filter: record,
        flatMap: elementOf(result),
        keyBy: tupleOf(result, record),
        mapValues: tupleOf(key, result),
        flatMapValues: tupleOf(key, elementOf(result)),
      }[step.kind];
    }
    switch (step.kind) {
      case 'keys':
        return key;
      case 'values':
        return value;
      case 'asKey':
      case 'zipWithIndex':
      case 'zipWithUniqueId':
        return tupleOf(record, undefined);
      case 'asValue':
        return tupleOf(undefined, record);
      default:
        return record;
    }
  }

  async #ofTransform(transform: Transform, record: Paths): Promise<Paths> {
    switch (transform.kind) {
      case 'zip':
        return tupleOf(...this.#inputs);
      case 'glom':
      case 'batch':
        return listOf(record);
      case 'mapPartitions':
        await this.#call(transform.fn, [
          ...(transform.withIndex ? [undefined] : []),
          ...this.#inputs.map(listOf),
        ]);
        return undefined;
      case 'calls':
        await this.#call(transform.fn, [transform.batchSize === undefined ? record : listOf(record)]);
        return undefined;
      default:
        return undefined;
    }
  }

  async #ofFold(combiner: Combiner, value: Paths): Promise<Paths> {
    switch (combiner.kind) {
      case 'reduce':
        return anyOf([value, (await this.#call(combiner.fn, [value, value]))?.result]);
      case 'top':
        await this.#call(combiner.compare, [value, value]);
        return listOf(value);
      case 'firstRecord':
        return value;
      case 'aggregate':
        await this.#call(combiner.seqOp, [undefined, value]);
        return undefined;
      case 'custom':
        await this.#call(combiner.create, [value]);
        await this.#call(combiner.mergeValue, [undefined, value]);
        return undefined;
      default:
        return undefined;
    }
  }

  /** Undefined if nothing is known of what `fn` leaves of the rows. */
  async #call(
    fn: Shipped | undefined,
    args: readonly Paths[],
    isCondition = false,
  ): Promise<{ result: Paths } | undefined> {
    if (fn === undefined) return undefined;
    if (!args.some(Boolean)) return { result: undefined };
    const use = (await analyse(this.#engine.captures, fn)).followRows(args, isCondition);
    for (const name of use?.excused ?? []) this.excused.add(name);
    for (const { name, insteadOf, sources } of use?.reads ?? [])
      if (!this.excused.has(name)) await this.#check(name, insteadOf, sources);
    return use;
  }

  async #check(name: string, insteadOf: readonly string[], sources: readonly TableFields[]): Promise<void> {
    for (const source of sources)
      for (const field of [name, ...insteadOf]) if (await source.mayHave(field)) return;
    const names = [...new Set(sources.flatMap((source) => [...source.names]))];
    const listed = names.slice(0, MOST_LISTED).map((it) => describe(it));
    if (names.length > MOST_LISTED) listed.push(`and ${names.length - MOST_LISTED} more`);
    const readers = sources.map(({ origin }) => formatOrigin(origin)).join(' and ');
    const sampled = sources.some(({ isSample }) => isSample) ? ' in the files that were checked' : '';
    this.#engine.monitor.warnOnce(
      `${formatOrigin(this.#origin)} reads the field ${describe(name)}, which no row of ${readers} has${sampled}, so it ` +
        `is undefined. The fields are ${listed.join(', ')}. If it may be absent, read it with ?? or test for it.`,
    );
    // Later steps need not say so again.
    this.excused.add(name);
  }
}
