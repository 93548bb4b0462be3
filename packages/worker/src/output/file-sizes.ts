// The workers' side of `fileSize`. Loaded when a task first needs it.
import type { FileSink } from '@tsrdd/api/internal';
import { assignerFor, openMeasurer, type Assignments } from '@tsrdd/io/writing';
import { isPause, wait, type Flow, type Stream } from '../flow/flow.js';
import type { Scope } from '../task/scope.js';
import { Inspection } from './inspection.js';
import { forEach } from './summaries.js';

/** What a partition would add to each folder. */
export function* measure(stream: Stream, sink: FileSink, scope: Scope): Flow {
  const measurer = yield* wait(openMeasurer(sink, scope.task.program.settings));
  const { add } = new Inspection(measurer);
  try {
    yield* forEach(stream, (record: unknown) => (add(record) ? measurer.flush() : undefined));
    yield [yield* wait(measurer.close())];
  } finally {
    void measurer.abort();
  }
}

/** Each record, with the number of the task that writes it as its key. */
export function* assign(stream: Stream, sink: FileSink, assignments: unknown, scope: Scope): Flow {
  const taskOf = assignerFor(sink, assignments as Assignments, scope.task.program.settings);
  function* paired(records: Iterable<unknown>): Generator<unknown> {
    for (const record of records) yield [taskOf(record), record];
  }
  for (const item of stream.open()) {
    if (isPause(item)) yield item;
    else yield Array.isArray(item) ? item.map((record) => [taskOf(record), record]) : paired(item);
  }
}
