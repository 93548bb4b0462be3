import type { Context } from '@tsrdd/api';
import { actions } from './actions.js';
import { byKey } from './by-key.js';
import { narrow, union } from './narrow.js';
import { numeric } from './numeric.js';
import { randomSplit, sampling } from './sampling.js';
import { sorting } from './sorting.js';
import { copy, slices, times, type Table } from './table.js';

type Method = (input: Table, ...args: unknown[]) => unknown;

const PARALLELISM = 16;

/**
 * A stand-in for a context that computes on plain arrays, so that one program runs on the model and on a backend.
 * It has the deterministic, synchronous part of the API, and checks no arguments. `inspect` sees each call
 * to an RDD's method before it is computed.
 */
export function modelContext(inspect?: (method: string, input: Table, args: unknown[]) => void): Context {
  const methods: Record<string, unknown> = {};
  const asRDD = (table: Table): Table => Object.assign(Object.create(methods) as object, table);
  const install = <R>(from: object, finish: (result: R) => unknown): void => {
    for (const [name, method] of Object.entries(from) as [string, Method][]) {
      methods[name] = function (this: Table, ...args: unknown[]): unknown {
        inspect?.(name, this, args);
        // The program's functions may mutate what they are given.
        return finish(
          method({ partitions: copy(this.partitions), partitioner: this.partitioner }, ...args) as R,
        );
      };
    }
  };
  install({ ...narrow, ...byKey, ...sorting, ...sampling }, asRDD);
  install({ randomSplit }, (splits: Table[]) => splits.map(asRDD));
  install({ ...actions, ...numeric }, (result) => Promise.resolve(result));

  const parallelize = (records: Iterable<unknown>, n = PARALLELISM): Table =>
    asRDD({ partitions: slices(copy([...records]), n) });
  const context = {
    parallelize,
    range: (start: number, end: number, step = 1, n = PARALLELISM): Table =>
      parallelize(
        times(Math.max(0, Math.ceil((end - start) / step)), (k) => start + k * step),
        n,
      ),
    emptyRDD: (): Table => asRDD({ partitions: [] }),
    union: (inputs: Table[]): Table => asRDD(union(...inputs)),
  };
  return context as unknown as Context;
}
