import type { Resource, StoredOutput, Task } from '@tsrdd/api';
import type { RunPlan, StageHeader } from './messages.js';

/** A list of outputs that many tasks read is sent once. */
export function planRun(
  tasks: readonly Task[],
  header: StageHeader,
  resources: readonly Resource[],
): RunPlan {
  const lists: RunPlan['lists'][number][] = [];
  const indexes = new Map<readonly StoredOutput[], number>();
  const listOf = (dataset: number, outputs: readonly StoredOutput[]): number => {
    if (!indexes.has(outputs)) {
      indexes.set(outputs, lists.length);
      lists.push({ dataset, tasks: outputs.map(({ taskId }) => taskId) });
    }
    return indexes.get(outputs)!;
  };
  const { label, output } = tasks[0].stage;
  return {
    label,
    output,
    header: JSON.stringify(header),
    resources: resources.map(({ id }) => id),
    tasks: tasks.map(({ id, partition, inputs }) => ({
      id,
      partition,
      inputs: inputs.map(({ dataset, bucket, outputs }) => ({ list: listOf(dataset, outputs), bucket })),
    })),
    lists,
  };
}
