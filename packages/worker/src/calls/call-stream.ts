// `mapAsync` and `mapBatches`: keeps calls going, and gives their results, or the earliest error, in input order.
import { TsrddError } from '@tsrdd/api';
import type { Calls } from '@tsrdd/api/internal';
import type { Place } from '@tsrdd/io/worker';
import { errorOfReject, type CallCounts, type CallData } from '@tsrdd/stage';
import { CHUNK_SIZE, isPause, wait, WILL_WAIT, type Flow, type Stream } from '../flow/flow.js';
import type { Trace } from '../task/trace.js';
import { blame } from '../task/blame.js';
import { RejectLog } from '../task/reject-log.js';
import type { Scope } from '../task/scope.js';
import { CallQueue, counted, type Entry, type Service } from './call-queue.js';

/** `data` is absent for a `mapAsync` with none of the options that give its function a second argument. */
export function callStream(
  input: Stream,
  how: Calls,
  data: CallData | undefined,
  scope: Scope,
): Pick<Stream, 'mayWait' | 'trace'> & { open: () => Flow } {
  /** Of the chunk that it gave last. */
  let places: (Place | undefined)[] = [];
  const trace: Trace = { placeOf: (index) => places[index], rereadOf: () => undefined };

  function* open(): Flow {
    yield WILL_WAIT;
    const account = scope.task.watch?.accountOfCalls(scope.site, how.limit);
    const service =
      data === undefined
        ? plainService(how, scope, account?.calls)
        : (yield* wait(import('./service.js'))).serviceOf(how, data, scope, account?.calls);
    const rejects = how.rejects === undefined ? undefined : new RejectLog(scope, how.rejects);
    const queue = new CallQueue(how, service, account?.calls);

    function* giveReady(): Flow {
      for (let ready; (ready = queue.takeReady(CHUNK_SIZE)).length > 0;) {
        const values: unknown[] = [];
        let failure: TsrddError | undefined;
        places = [];
        if (account) account.records += ready.length;
        for (const entry of ready) {
          const outcome = entry.outcome!;
          if ('value' in outcome) {
            values.push(outcome.value);
            places.push(entry.place);
          } else if (rejects !== undefined && !(outcome.error instanceof TsrddError)) {
            rejects.add(errorOfReject(outcome.error), entry.record, entry.place);
          } else {
            failure = failureOf(outcome.error, outcome.entries ?? [entry], outcome.entries && service);
            break;
          }
        }
        yield values;
        if (failure !== undefined) throw failure;
      }
    }

    function failureOf(thrown: unknown, entries: readonly Entry[], called: Service | undefined): TsrddError {
      const [{ record, place }] = entries;
      const isBatch = called !== undefined && how.batchSize !== undefined;
      return blame(scope.fail(thrown), {
        record: isBatch ? entries.map((entry) => entry.record) : record,
        place,
        call: called && { ticket: how.fn.shipped, idempotencyKey: called.keyForReplay?.(entries) },
      });
    }

    function* advanceUntil(isSatisfied: () => boolean): Flow {
      for (;;) {
        yield* giveReady();
        if (queue.wantsLookUp) yield* wait(queue.lookUp());
        queue.startCalls();
        if (queue.hasReady) continue;
        if (isSatisfied()) return;
        yield queue.changed();
      }
    }

    try {
      for (const item of input.open()) {
        if (isPause(item)) {
          yield item;
          continue;
        }
        let index = 0;
        for (const record of item) {
          if (rejects !== undefined) rejects.got++;
          queue.add(record, input.trace?.placeOf(index++));
          if (!queue.hasRoom || queue.wantsLookUp) yield* advanceUntil(() => queue.hasRoom);
        }
        if (service.memo !== undefined) yield* wait(queue.lookUp());
        queue.startCalls();
      }
      queue.end();
      yield* advanceUntil(() => queue.isEmpty);
      if (service.memo !== undefined) yield* wait(service.memo.flush());
    } finally {
      service.close?.();
    }
  }

  return { mayWait: true, trace, open };
}

function plainService(how: Calls, scope: Scope, counts: CallCounts | undefined): Service {
  const fn = scope.copyOf(how.fn);
  const call: Service['call'] = async ([{ record }]) => [await fn(record)];
  return { call: counts ? (entries) => counted(call(entries), counts) : call };
}
