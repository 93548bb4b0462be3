import type { RecordSource, TsrddError } from '@tsrdd/api';
import { describeRecord, keysEqual } from '@tsrdd/api/internal';
import type { Place } from '@tsrdd/io/worker';
import { encodeForms, type FailedRecord } from '@tsrdd/stage';
import type { Culprit } from './blame.js';
import type { TaskContext } from './task-context.js';

const LONGEST_SHOWN = 300;
const HIDDEN_DEPTH = 6;

export async function failedRecordOf(culprit: Culprit, task: TaskContext): Promise<FailedRecord> {
  const { reread, call, position, isBeforeWriting } = culprit;
  const whole =
    reread &&
    (await reread()
      .then((all) => completed(culprit.record, all))
      .catch(() => []));
  const [record] = whole?.length ? whole : [culprit.record];
  const shown = describeRecord(record, 3);
  const isNarrow = task.program.operators.some((it) => it.kind === 'stored' && it.isNarrow);
  return {
    forms: encodeForms(record, task.codec),
    shown: shown.length > LONGEST_SHOWN ? `${shown.slice(0, LONGEST_SHOWN)}…` : shown,
    mayBePartial: whole?.length === 0 || (isNarrow && culprit.place === undefined),
    source: await sourceOf(culprit.place).catch(() => undefined),
    call,
    position,
    isBeforeWriting,
  };
}

/** Takes the values of `record` out of what its function threw, which is the end of the message. */
export function hideValues(error: TsrddError, record: unknown): void {
  const [, where, thrown] = /^(.*? failed in partition \d+: )(.*)$/s.exec(error.message) ?? [];
  if (thrown === undefined) return;
  const values = [...leavesOf(record, HIDDEN_DEPTH)].sort((a, b) => b.length - a.length);
  const escaped = values.map((value) =>
    value.replace(/\W/g, (mark) => `\\u${mark.charCodeAt(0).toString(16).padStart(4, '0')}`),
  );
  const message =
    where +
    (values.length > 0
      ? thrown.replace(new RegExp(`(?<!\\w)(?:${escaped.join('|')})(?!\\w)`, 'g'), '<hidden>')
      : thrown);
  error.stack = error.stack?.replace(error.message, () => message);
  error.message = message;

  function* leavesOf(value: unknown, depth: number): Generator<string> {
    if (typeof value === 'object' && value !== null) {
      for (const part of depth > 0 ? Object.values(value) : []) yield* leavesOf(part, depth - 1);
    } else if (
      /^(?:string|number|bigint)$/.test(typeof value) &&
      value !== '' &&
      thrown.includes(String(value as string))
    ) {
      yield String(value as string);
    }
  }
}

export async function sourceOf(place: Place | undefined): Promise<RecordSource | undefined> {
  try {
    return await place?.file.sourceAt(place.offset, place.after);
  } finally {
    await place?.file.close();
  }
}

/** `partial` with the fields that it lacks, in a list. Empty if it is none of `wholes`. */
function completed(partial: unknown, wholes: readonly unknown[]): unknown[] {
  const matches =
    wholes.length === 1 ? wholes : wholes.filter((whole) => keysEqual(over(whole, partial), whole));
  return matches.slice(0, 1).map((whole) => over(whole, partial));
}

/** A part that was not built is missing or undefined. The function may have changed the others. */
function over(whole: unknown, partial: unknown): unknown {
  if (partial === undefined) return whole;
  if (Array.isArray(whole) && Array.isArray(partial))
    return Array.from({ length: Math.max(whole.length, partial.length) }, (_, i) =>
      over(whole[i], partial[i]),
    );
  if (!isPlain(whole) || !isPlain(partial)) return partial;
  const built = Object.entries(partial).filter(([, value]) => value !== undefined);
  return { ...whole, ...Object.fromEntries(built.map(([name, value]) => [name, over(whole[name], value)])) };
}

function isPlain(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && Object.getPrototypeOf(value) === Object.prototype;
}
