import { encodeValue, unlimited } from '@tsrdd/records';
import type { Destination } from '@tsrdd/stage';
import { drain } from '../flow/drain.js';
import { wait, type Stream, type Work } from '../flow/flow.js';
import { located } from '../narrow/postgres.js';
import type { Scope } from '../task/scope.js';

/** Stages a partition's rows. Its one block, if it has any rows, is what the driver needs to commit them. */
export function* toPostgres(
  stream: Stream,
  { server, staging }: Extract<Destination, { kind: 'postgres' }>,
  scope: Scope,
): Work<Uint8Array[]> {
  const { codec, counters, program, warn } = scope.task;
  const { PartWriter } = yield* wait(import('@tsrdd/postgres/worker'));
  const writer = new PartWriter(located(server, scope), staging, {
    maxDepth: program.settings.maxDepth,
    warn,
  });
  try {
    for (const pause of drain(stream, { add: (record) => writer.add(record) }, scope)) {
      yield pause;
      if (writer.isFull) yield* wait(writer.flush());
    }
    const part = yield* wait(writer.finish());
    counters.bytesWritten += writer.bytesWritten;
    counters.recordsWritten += part?.rows ?? 0;
    return part === undefined ? [] : [encodeValue(part, unlimited(codec.classes))];
  } finally {
    writer.close();
  }
}
