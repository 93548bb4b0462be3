import type { CallContext, TsrddError } from '@tsrdd/api';
import { inProgramsRealm } from '@tsrdd/closure';
import { decodeForms, ticketsIn } from '@tsrdd/stage';
import type { Engine } from '../engine/engine.js';
import { failedRecordOf } from '../scheduler/failed-records.js';

/** Gives `error` its `replay`, if it is about a call of one of the functions whose tickets are in `plan`. */
export function addReplay(error: TsrddError, plan: unknown, { captures, shipper }: Engine): void {
  const { call, forms } = failedRecordOf(error) ?? {};
  const ticket = call && [...ticketsIn(plan)].find(({ shipped }) => shipped === call.ticket);
  if (ticket === undefined) return;
  const fn = captures.original<(...args: unknown[]) => unknown>(ticket);
  const { takesValue, idempotencyKey } = call!;
  const replay = async (): Promise<unknown> => {
    const [record] = inProgramsRealm(decodeForms(forms!, shipper.classes));
    const argument = takesValue ? (record as unknown[])[1] : record;
    const result =
      idempotencyKey === undefined
        ? fn(argument)
        : fn(argument, {
            signal: new AbortController().signal,
            attempt: 1,
            idempotencyKey,
          } satisfies CallContext);
    // The body of a generator runs only when it is iterated.
    return Object.prototype.toString.call(result) === '[object Generator]'
      ? [...(result as Generator)]
      : result;
  };
  Object.defineProperty(error, 'replay', { value: replay, configurable: true });
}
