import type { Reject } from '@tsrdd/api';
import type { Wanted } from '@tsrdd/api/internal';
import type { JoinKeys, Place, Request, Split } from '@tsrdd/io/worker';
import type { Batch } from '@tsrdd/records';
import type { JoinKey, Operator } from '@tsrdd/stage';
import { awaitEach, type BatchFlow, type Flow, type Stream } from '../flow/flow.js';
import type { Trace } from '../task/trace.js';
import { RejectLog } from '../task/reject-log.js';
import type { Scope } from '../task/scope.js';

/** What is known of the keys on the other side of a join. */
export interface KeyFilter {
  narrow(wanted: Wanted, key: JoinKey): { wanted: Wanted; joinKeys?: JoinKeys };
}

/** One split of some files. With `isCompiled`, it can give batches. */
export async function fileStream(
  { source, wanted, joinKey }: Extract<Operator, { kind: 'files' }>,
  split: unknown,
  scope: Scope,
  isCompiled: boolean,
  filter: KeyFilter | undefined,
): Promise<Stream> {
  const { codec, counters, host, program, warn, watch } = scope.task;
  const { openSplit, placeIn, recordAt } = await import('@tsrdd/io/worker');
  let requested: (() => Request | undefined) | undefined;
  const rejects = source.rejects === undefined ? undefined : new RejectLog(scope, source.rejects);
  const reject = (error: Reject['error'], text: string, place: Place): void => {
    rejects!.got++;
    rejects!.add(error, text, place);
  };
  const plain = {
    limits: program.settings,
    classes: codec.classes,
    remoteName: host.remoteName,
    warn,
    checkCancelled: () => scope.task.checkCancelled(),
  };
  const context = {
    ...plain,
    reject: rejects && reject,
    ...(joinKey && filter ? filter.narrow(wanted!, joinKey) : { wanted }),
    request: isCompiled ? () => requested?.() : undefined,
  };
  const file = await openSplit(scope.bind(source), split as Split, context).catch((error: unknown) => {
    throw scope.fail(error);
  });
  let latest: unknown[] | Batch = [];
  let recordsRead = 0;
  watch?.sources.push(() => {
    const bytes = (split as Split).ranges.reduce((sum, { start, end }) => sum + end - start, 0);
    return recordsRead * Math.max(1, bytes / Math.max(1, file.bytesRead));
  });
  const count = (chunk: unknown[] | Batch): unknown[] | Batch => {
    const records = (chunk as Batch).recordCount ?? chunk.length;
    counters.recordsRead += records;
    recordsRead += records;
    if (rejects !== undefined) rejects.got += records;
    return (latest = chunk);
  };
  const trace: Trace = {
    placeOf: (index) => placeIn(latest, index),
    rereadOf(index) {
      if (wanted?.fields === undefined) return undefined;
      const place = placeIn(latest, index);
      return async () => (place ? recordAt(place, scope.bind(source), split as Split, plain) : []);
    },
  };
  function* read(request?: () => Request | undefined): BatchFlow {
    requested = request;
    try {
      if (file.sync) for (const chunk of file.batches()) yield count(chunk);
      else yield* awaitEach(file.batches(), count);
      scope.complete();
    } catch (error) {
      throw scope.fail(error);
    } finally {
      counters.bytesRead += file.bytesRead;
    }
  }
  const batches = (request?: () => Request | undefined): BatchFlow => scope.timed(read(request));
  return { mayWait: !file.sync, trace, batches, open: () => batches() as Flow };
}
