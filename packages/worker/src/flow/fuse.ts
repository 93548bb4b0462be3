// Generates one loop for a run of steps. V8 then inlines the users' functions, and drops short-lived pairs.
import { TsrddError } from '@tsrdd/api';
import { BoundedMemo, describeRecord } from '@tsrdd/api/internal';
import { compile } from '@tsrdd/records';
import { errorOfReject, promised, type FailedCall } from '@tsrdd/stage';
import { blame } from '../task/blame.js';
import type { RejectLog } from '../task/reject-log.js';
import type { Scope, UserFunction } from '../task/scope.js';
import type { StepTimer } from '../watch/step-timer.js';
import type { Sink } from './flow.js';
import { LoopCursor, type Reread, type Trace } from '../task/trace.js';

type Form = keyof typeof FORMS;

export interface BoundStep {
  readonly form: Form;
  readonly fn: UserFunction;
  readonly needsPair: boolean;
  readonly scope: Scope;
  /** Present if `fn` is the user's. */
  readonly call?: FailedCall;
  readonly rejects?: RejectLog;
  /** Present if the task is watched. */
  readonly timer?: StepTimer;
}

const noPromise = (name: string): string =>
  `if (typeof ${name} === 'object' && ${name} instanceof Promise) throw promised(${name});`;

/** `body` reads `each{i}`. What the iterable throws is the step's, like what its function does. */
const each = (i: number, body: string): string =>
  `if (!Array.isArray(out${i})) checkIterable(out${i});
   try { for (const each${i} of out${i}) { ${body} at = ${i}; } }
   catch (error) { throw at === ${i} ? fail(${i}, error, r${i}) : error; }`;

/** The code of step `i`, whose function has turned `r{i}` into `out{i}`. It runs `rest` for each record `r{i + 1}`. */
const FORMS = {
  map: (i: number, rest: string) => `${noPromise(`out${i}`)} const r${i + 1} = out${i}; ${rest}`,
  filter: (i: number, rest: string) =>
    `${noPromise(`out${i}`)} if (out${i}) { const r${i + 1} = r${i}; ${rest} }`,
  flatMap: (i: number, rest: string) => each(i, `const r${i + 1} = each${i}; ${rest}`),
  keyBy: (i: number, rest: string) => `${noPromise(`out${i}`)} const r${i + 1} = [out${i}, r${i}]; ${rest}`,
  mapValues: (i: number, rest: string) =>
    `${noPromise(`out${i}`)} const r${i + 1} = [r${i}[0], out${i}]; ${rest}`,
  flatMapValues: (i: number, rest: string) => each(i, `const r${i + 1} = [r${i}[0], each${i}]; ${rest}`),
  /** The function says how many times to pass the record on. */
  repeat: (i: number, rest: string) =>
    `for (let left${i} = out${i}; left${i} > 0; left${i}--) { const r${i + 1} = r${i}; ${rest} }`,
};

function codeOf({ form, needsPair, rejects, timer }: BoundStep, i: number, rest: string): string {
  const argument = form.endsWith('Values') ? `r${i}[1]` : `r${i}`;
  const timed = `t${i}.call(f${i}, ${argument}, ${form.startsWith('flat')})`;
  const call = timer ? `(t${i}.untimed-- > 0 ? f${i}(${argument}) : ${timed})` : `f${i}(${argument})`;
  // A rejected record gives nothing, so a generator must have ended before any of its records goes on.
  const attempt = rejects
    ? `steps[${i}].rejects.got++;
       try { out${i} = ${form === 'flatMap' ? `listed(${call})` : call}; }
       catch (error) { reject(${i}, error, r${i}); break step${i}; }`
    : `try { out${i} = ${call}; } catch (error) { throw fail(${i}, error, r${i}); }`;
  return `at = ${i}; ${needsPair ? checkPair(i) : ''}
    step${i}: { let out${i}; ${attempt} ${FORMS[form](i, rest)} }`;
}

const checkPair = (i: number): string =>
  `if (!Array.isArray(r${i}) || r${i}.length !== 2) throw notAPair(r${i});`;

function notAPair(record: unknown): TsrddError {
  return new TsrddError(
    'NOT_A_PAIR',
    `it needs [key, value] pairs, but met ${describeRecord(record)}. Make pairs first, with map or keyBy.`,
  );
}

function checkIterable(value: unknown): void {
  if (value instanceof Promise) throw promised(value);
  if (typeof (value as Iterable<unknown> | undefined)?.[Symbol.iterator] === 'function') return;
  throw new TsrddError(
    'NOT_ITERABLE',
    `the function must return an array or other iterable, not ${describeRecord(value)}.`,
  );
}

function listed(value: unknown): unknown {
  if (Array.isArray(value)) return value;
  checkIterable(value);
  return [...(value as Iterable<unknown>)];
}

/** The trace of the records that `steps` make of those of `input`. */
export function traceThrough(steps: readonly BoundStep[], input: Trace): Trace {
  return {
    placeOf: (index) => input.placeOf(index),
    rereadOf(index): Reread | undefined {
      const reread = input.rereadOf(index);
      return reread && (async () => [...pullLoop(steps, new LoopCursor(undefined))(await reread())]);
    },
  };
}

/** What a loop does when the function of step `i` throws. */
function handlersOf(steps: readonly BoundStep[], cursor: LoopCursor): object {
  const fail = (i: number, error: unknown, record: unknown): TsrddError => {
    const { scope, call } = steps[i];
    const reread = traceThrough(steps.slice(0, i), cursor).rereadOf(0);
    return blame(scope.fail(error), call && { record, call, place: cursor.placeOf(), reread });
  };
  const reject = (i: number, error: unknown, record: unknown): void => {
    if (error instanceof TsrddError) throw fail(i, error, record);
    steps[i].rejects!.add(errorOfReject(error), record, cursor.placeOf());
  };
  return { fail, reject };
}

const HELPERS = { notAPair, promised, checkIterable, listed };

type Factory = (functions: UserFunction[], parts: object) => unknown;

const factories = new BoundedMemo<Factory>(256);

function build<T>(
  steps: readonly BoundStep[],
  cursor: LoopCursor,
  variant: string,
  wrap: (body: string) => string,
  last: string,
  end?: { sink: Sink; scope: Scope },
): T {
  const scopes = steps.map((step) => step.scope);
  if (end !== undefined) scopes.push(end.scope);
  const parts = { steps, scopes, cursor, sink: end?.sink, ...handlersOf(steps, cursor), ...HELPERS };
  // Other functions get a loop of their own, so that each call site sees one target.
  const shapes = steps.map(
    ({ form, needsPair, rejects, timer, fn }) => `${form}${needsPair}${!rejects}${!timer}${fn.toString()}`,
  );
  const factory = factories.get(`${variant}\0${shapes.join('\0')}`, () => {
    const body = steps.reduceRight((rest, step, i) => codeOf(step, i, rest), `at = ${steps.length}; ${last}`);
    const names = steps.map((_, i) => `f${i}`).join(', ');
    const timers = steps.map(({ timer }, i) => (timer ? `const t${i} = steps[${i}].timer;` : '')).join('');
    return compile(
      `([${names}], { ${Object.keys(parts).join(', ')} }) => { ${timers} return ${wrap(body)}; }`,
    );
  });
  return factory(
    steps.map((step) => step.fn),
    parts,
  ) as T;
}

/** Runs `records[from]` up to `records[to]` through the steps into a sink. True once the sink wants no more. */
export type PushLoop = (records: readonly unknown[], from: number, to: number) => boolean;

export function pushLoop(
  steps: readonly BoundStep[],
  cursor: LoopCursor,
  sink: Sink,
  scope: Scope,
): PushLoop {
  const record = `r${steps.length}`;
  const last =
    'addPair' in sink
      ? `${checkPair(steps.length)} sink.addPair(${record}[0], ${record}[1]);`
      : `if (sink.add(${record}) === true) return true;`;
  const wrap = (body: string): string => `function fused(records, from, to) {
    let at = 0;
    try {
      for (let i = from; i < to; i++) { const r0 = records[i]; cursor.index = i; ${body} }
    } catch (error) { throw scopes[at].fail(error); }
    return false;
  }`;
  return build(steps, cursor, `${last}${scope.site.origin.operation}`, wrap, last, { sink, scope });
}

/** Applies the steps lazily to one chunk, for a consumer that pulls. */
export function pullLoop(
  steps: readonly BoundStep[],
  cursor: LoopCursor,
): (records: Iterable<unknown>) => IterableIterator<unknown> {
  const wrap = (body: string): string => `function* fused(records) {
    let at = 0;
    let i = 0;
    try {
      for (const r0 of records) { cursor.index = i++; ${body} }
    } catch (error) { throw scopes[Math.min(at, scopes.length - 1)].fail(error); }
  }`;
  return build(steps, cursor, 'pull', wrap, `yield r${steps.length};`);
}
