import type { Context } from '@tsrdd/api';
import { actions } from './actions.js';
import { byKey } from './by-key.js';
import { narrow, union } from './narrow.js';
import { numeric } from './numeric.js';
import { randomSplit, sampling } from './sampling.js';
import { sorting } from './sorting.js';
import { copy, slices, times, type ModelRdd } from './model-rdd.js';

type Method = (input: ModelRdd, ...args: unknown[]) => unknown;

const PARALLELISM = 16;

/**
 * A stand-in for a context that computes on plain arrays, so that one program runs on the model and on a backend.
 * It has the deterministic, synchronous part of the API, and checks no arguments. `inspect` sees each call
 * to an RDD's method before it is computed.
 */
export function modelContext(inspect?: (method: string, input: ModelRdd, args: unknown[]) => void): Context {
  const methods: Record<string, unknown> = {};
  const asRDD = (table: ModelRdd): ModelRdd => Object.assign(Object.create(methods) as object, table);
  const install = <R>(from: object, finish: (result: R) => unknown): void => {
    for (const [name, method] of Object.entries(from) as [string, Method][]) {
      methods[name] = function (this: ModelRdd, ...args: unknown[]): unknown {
        inspect?.(name, this, args);
        // The program's functions may mutate what they are given.
        return finish(
          method({ partitions: copy(this.partitions), partitioner: this.partitioner }, ...args) as R,
        );
      };
    }
  };
  install({ ...narrow, ...byKey, ...sorting, ...sampling }, asRDD);
  install({ randomSplit }, (splits: ModelRdd[]) => splits.map(asRDD));
  install({ ...actions, ...numeric }, (result) => Promise.resolve(result));

  const parallelize = (records: Iterable<unknown>, n = PARALLELISM): ModelRdd =>
    asRDD({ partitions: slices(copy([...records]), n) });
  const context = {
    parallelize,
    range: (start: number, end: number, step = 1, n = PARALLELISM): ModelRdd =>
      parallelize(
        times(Math.max(0, Math.ceil((end - start) / step)), (k) => start + k * step),
        n,
      ),
    emptyRDD: (): ModelRdd => asRDD({ partitions: [] }),
    union: (inputs: ModelRdd[]): ModelRdd => asRDD(union(...inputs)),
  };
  return context as unknown as Context;
}
