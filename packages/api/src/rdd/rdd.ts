import { invalidArgument } from '../checks.js';
import { checkArgumentCounts } from '../extra-arguments.js';
import { DRIVER_ONLY, INSPECT } from '../markers.js';
import { mixIn } from '../mix-in.js';
import { originOf } from '../origin.js';
import type { Partitioner } from '../partitioner.js';
import { act, bindPlan, driverOf, isRDD, planOf, type Plan } from '../plan/plumbing.js';
import { Actions } from './actions.js';
import { NumericRDDFunctions } from './numeric-functions.js';
import { OrderedRDDFunctions } from './ordered-functions.js';
import { PairRDDFunctions } from './pair-functions.js';
import { PostgresSaver } from './postgres-saver.js';
import { PYSPARK_ARGUMENTS } from './pyspark-arguments.js';
import { FileSavers } from './savers.js';
import { SequenceFileRDDFunctions } from './sequence-file-functions.js';
import { ShuffleTransformations } from './shuffles.js';
import { NarrowTransformations } from './transformations.js';

// oxlint-disable-next-line typescript/no-unsafe-declaration-merging -- mixIn, below, supplies the methods
export interface RDD<out T>
  extends
    NarrowTransformations<T>,
    ShuffleTransformations<T>,
    Actions<T>,
    NumericRDDFunctions,
    PairRDDFunctions,
    OrderedRDDFunctions,
    FileSavers<T>,
    PostgresSaver,
    SequenceFileRDDFunctions {}

/** An immutable, partitioned collection. Transformations are lazy; actions run a job and return a Promise. */
// oxlint-disable-next-line no-unused-vars, typescript/no-unsafe-declaration-merging -- the interface above uses T
export class RDD<out T> {
  /** @internal */
  constructor(plan: Plan) {
    bindPlan(this, plan);
  }

  /**
   * Keeps each partition once it is computed, in memory and then on disk. Returns this RDD.
   *
   * @example
   * const squares = sc.range(0, 4).map((n) => n * n).cache();
   * [await squares.count(), await squares.sum()]; // => [4, 14]
   */
  cache(): this {
    const { driver, node } = planOf(this, originOf('cache'));
    driver.setCached(node, true);
    return this;
  }

  /**
   * Another name for `cache`.
   *
   * @example
   * await sc.range(0, 4).persist().count(); // => 4
   */
  persist(): this {
    return this.cache();
  }

  /**
   * Frees what `cache` kept. The RDD is computed again when it is next needed. Returns this RDD.
   *
   * @example
   * await sc.range(0, 4).cache().unpersist().count(); // => 4
   */
  unpersist(): this {
    const { driver, node } = planOf(this, originOf('unpersist'));
    driver.setCached(node, false);
    return this;
  }

  /**
   * Names this RDD in `toDebugString`, progress and reports. Returns this RDD.
   *
   * @example
   * (await sc.range(0, 4).setName('digits').toDebugString()).includes('digits'); // => true
   */
  setName(name: string): this {
    const origin = originOf('setName');
    if (typeof name !== 'string') throw invalidArgument(origin, 'name', 'a string', name);
    const { driver, node } = planOf(this, origin);
    driver.setName(node, name);
    return this;
  }

  /**
   * The number of partitions.
   *
   * @example
   * await sc.range(0, 100, 1, 4).getNumPartitions(); // => 4
   */
  async getNumPartitions(): Promise<number> {
    return act(this, originOf('getNumPartitions'), { kind: 'numPartitions' });
  }

  /**
   * The partitioner that the keys are known to follow, if any.
   *
   * @example
   * await sc.parallelize([['a', 1]]).groupByKey(2).getPartitioner(); // => new HashPartitioner(2)
   */
  async getPartitioner(): Promise<Partitioner | undefined> {
    return act(this, originOf('getPartitioner'), { kind: 'partitioner' });
  }

  /**
   * The plan as text: stages, shuffles, skipped shuffles, partitioners, and where each step was called.
   *
   * @example
   * (await sc.parallelize([['a', 1]]).groupByKey().toDebugString()).includes('groupByKey'); // => true
   */
  async toDebugString(): Promise<string> {
    return act(this, originOf('toDebugString'), { kind: 'explain' });
  }

  /** @internal */
  [INSPECT](): string {
    if (!isRDD(this)) return 'RDD {}';
    const { operation, callSite } = planOf(this, originOf('inspect')).node.origin;
    return `RDD <${operation} at ${callSite}; for records, await take(n) or collect()>`;
  }
}

mixIn(RDD, [
  NarrowTransformations,
  ShuffleTransformations,
  Actions,
  NumericRDDFunctions,
  PairRDDFunctions,
  OrderedRDDFunctions,
  FileSavers,
  PostgresSaver,
  SequenceFileRDDFunctions,
]);
checkArgumentCounts(RDD.prototype, driverOf, PYSPARK_ARGUMENTS);
Object.defineProperty(RDD.prototype, DRIVER_ONLY, { value: 'an RDD' });
