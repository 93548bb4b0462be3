import { TsrddError } from '@tsrdd/api';
import { describeRecord, formatBytes } from '@tsrdd/api/internal';
import { keysIn } from '../table/table-reader.js';
import type { Table } from '../table/table.js';
import type { TaskContext } from '../task/task-context.js';

/** A group of this size is allowed under any budget. */
const SMALLEST_GROUP_LIMIT = 8 * 2 ** 20;
const LARGEST_GROUP_LIMIT = 2 ** 30;
/** What a record takes in a group, beside its own bytes. */
const BYTES_PER_RECORD = 10;

/** Throws if the rows of `tables`, which have one key, are too many for a group. */
export function checkGroupSize(task: TaskContext, tables: readonly Table[]): void {
  const limit = Math.min(LARGEST_GROUP_LIMIT, Math.max(SMALLEST_GROUP_LIMIT, 2 * task.budget.limit));
  if (
    tables.reduce((sum, { encodedSize, length }) => sum + encodedSize + BYTES_PER_RECORD * length, 0) <= limit
  )
    return;
  const [key] = keysIn(tables.at(-1)!, 0, 1, task);
  throw new TsrddError(
    'GROUP_TOO_LARGE',
    `the records of key ${describeRecord(key)} take more than ${formatBytes(limit)}, and must be in ` +
      'memory together. Stream them with flatMapGroups, or fold them as they come with reduceByKey or ' +
      `aggregateByKey.${limit < LARGEST_GROUP_LIMIT ? ' Or raise the memory option.' : ''}`,
  );
}
