import type { Ordering } from '@tsrdd/api/internal';
import type { BatchFlow } from '../flow/flow.js';
import type { OrderOptions } from '../spill/row-order.js';
import { Sorter } from '../spill/sorter.js';
import type { RowInput } from '../table/input.js';
import { batchesOf } from '../table/table-batch.js';
import type { Scope } from '../task/scope.js';

export function* sort(scope: Scope, input: RowInput, ordering: Ordering): BatchFlow {
  const { task } = scope;
  const sorter = new Sorter(task, {
    ...(scope.bind(ordering) as unknown as OrderOptions),
    by: 'keys',
    comparer: scope.comparer,
  });
  try {
    for (const _ of input(sorter.table)) {
      sorter.added();
      yield;
    }
    for (const rows of sorter.sorted()) yield* rows ? batchesOf(task, 'pair', [rows]) : [undefined];
  } finally {
    sorter.free();
  }
}
