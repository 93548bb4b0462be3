// Turns a task's tree of parts into streams: the one place that knows every operator.
import type { Transform } from '@tsrdd/api/internal';
import { anyKernels, fastKernels } from '@tsrdd/kernels';
import type { Scan } from '@tsrdd/postgres';
import type { CallData, Excerpt, Operator, OperatorTree, StoredInput } from '@tsrdd/stage';
import { group } from './by-key/group.js';
import { join } from './by-key/join.js';
import { withKeyedInputs } from './by-key/keyed-input.js';
import { sort } from './by-key/sort.js';
import { streamGroups } from './by-key/stream-groups.js';
import { callStream } from './calls/call-stream.js';
import type { compiledStream } from './compiled/index.js';
import { asRecords, isPause, wait, WILL_WAIT, type BatchFlow, type Flow, type Stream } from './flow/flow.js';
import { pullLoop, traceThrough, type BoundStep } from './flow/fuse.js';
import { LoopCursor, CurrentTrace } from './task/trace.js';
import { combine } from './fold/combine.js';
import { foldOf } from './fold/functions.js';
import { batch } from './narrow/batch.js';
import { fileStream, type KeyFilter } from './narrow/files.js';
import { excerpt } from './narrow/excerpt.js';
import { cartesian, glom, partitionResult, withIterators, zip } from './narrow/partition-functions.js';
import { postgresRows } from './narrow/postgres.js';
import { decodeAll, range, storedStream } from './narrow/sources.js';
import { bindStep } from './narrow/steps.js';
import { summarise } from './output/summaries.js';
import { quantiles } from './quantiles/quantiles.js';
import type { RowInput } from './table/input.js';
import { Scope } from './task/scope.js';
import type { TaskContext } from './task/task-context.js';
import { verified } from './task/verified-input.js';

type Compile = typeof compiledStream;

/** Lets the task run its compiled code. Undefined if it has none, or cannot: all then runs as it is written. */
export async function compiledStreamsFor(task: TaskContext): Promise<Compile | undefined> {
  const { operators, destination } = task.program;
  const hasLoops = operators.some(({ loops }) => loops !== undefined);
  const readsFiles = operators.some(({ kind, loops }) => kind === 'files' && loops !== undefined);
  const hasFolds = [...operators, destination].some((it) => 'fold' in it && it.fold?.loop !== undefined);
  if (!(hasLoops || hasFolds) || (readsFiles ? fastKernels() : anyKernels()).simd === undefined)
    return undefined;
  const { builtInsAreIntact, compiledStream, instantiate } = await import('./compiled/index.js');
  if (builtInsAreIntact()) task.instantiate = instantiate;
  return compiledStream;
}

/** `inputs` are the task's stored blocks, by the number in a `stored` part's data. */
export async function streamOf(
  task: TaskContext,
  part: OperatorTree,
  inputs: readonly Iterable<Uint8Array>[],
  compile: Compile | undefined,
  filter?: KeyFilter,
): Promise<Stream> {
  const [index, partition, data, parentParts] = part;
  const parents: Stream[] = [];
  for (const parent of parentParts) parents.push(await streamOf(task, parent, inputs, compile, filter));
  const operator = task.program.operators[index];
  const scope = new Scope(task, operator.site, partition);
  if (operator.kind === 'steps')
    return stepStream(operator, data as unknown[] | undefined, parents[0], scope, compile);
  const { loops } = operator;
  const compiled = (stream: Stream): Stream =>
    compile && loops?.length ? compile(stream, loops, () => [], scope) : stream;
  if (operator.kind === 'stored')
    return compiled(storedStream(verified(inputs, data as StoredInput), operator.keyed, scope));
  if (operator.kind === 'concat') return concatenation(parents);
  if (operator.kind === 'files')
    return compiled(
      await fileStream(operator, data, scope, compile !== undefined && loops !== undefined, filter),
    );
  if (operator.kind === 'transform' && operator.transform.kind === 'calls') {
    const calls = callStream(parents[0], operator.transform, data as CallData | undefined, scope);
    return { ...calls, open: () => scoped(scope, calls.open) };
  }
  const byKey = byKeyOperator(operator, parents, scope);
  if (byKey !== undefined) {
    task.watch?.noteByKeyOperator();
    const batches = (): BatchFlow => scoped(scope, byKey);
    return compiled({
      mayWait: parents.some(({ mayWait }) => mayWait),
      batches,
      open: () => asRecords(batches()),
    });
  }
  const waitsItself =
    operator.kind === 'postgres' ||
    (operator.kind === 'transform' && !['zip', 'glom', 'batch'].includes(operator.transform.kind));
  return {
    mayWait: waitsItself || parents.some((parent) => parent.mayWait),
    open: () => scoped(scope, () => compute(operator, data, parents, scope)),
  };
}

function* scoped<T>(scope: Scope, open: () => Generator<T, void, void>): Generator<T, void, void> {
  try {
    yield* scope.timed(open());
    scope.complete();
  } catch (error) {
    throw scope.fail(error);
  }
}

function byKeyOperator(
  operator: Operator,
  parents: readonly Stream[],
  scope: Scope,
): (() => BatchFlow) | undefined {
  const on = (run: (inputs: readonly RowInput[]) => BatchFlow) => (): BatchFlow =>
    withKeyedInputs(parents, scope, run);
  switch (operator.kind) {
    case 'combine':
      return () =>
        combine(
          scope,
          parents[0],
          foldOf(operator.combiner, operator.merges, operator.fold, scope),
          operator.copies,
        );
    case 'group':
    case 'cogroup':
      return on((inputs) => group(scope, inputs, operator.kind as 'group' | 'cogroup'));
    case 'join':
      return on((inputs) => join(scope, inputs, operator.type));
    case 'streamGroups':
      return on(([input]) => streamGroups(scope, input, operator));
    case 'quantiles':
      return on(([input]) => quantiles(scope, input, operator.probabilities));
    case 'sort':
      return on(([input]) => sort(scope, input, operator.ordering));
    default:
      return undefined;
  }
}

function compute(operator: Operator, data: unknown, parents: readonly Stream[], scope: Scope): Flow {
  switch (operator.kind) {
    case 'records':
      return decodeAll(data as Uint8Array[], scope);
    case 'excerpt':
      return excerpt(data as Excerpt, scope);
    case 'range':
      return range(operator, data as [number, number], scope);
    case 'postgres':
      return postgresRows(operator.server, data as Scan, scope);
    case 'transform':
      return transform(operator.transform, parents, scope);
    case 'cartesian':
      return cartesian(parents, scope);
    case 'summary':
      return summarise(operator.summary, data, parents[0], scope);
    default:
      throw new Error(`${operator.kind} has a stream of its own.`);
  }
}

function* transform(how: Transform, parents: readonly Stream[], scope: Scope): Flow {
  if (how.kind === 'mapPartitions') {
    const fn = scope.copyOf(how.fn);
    yield* withIterators(parents, scope, (iterators) =>
      partitionResult(how.withIndex ? fn(scope.partition, ...iterators) : fn(...iterators), scope),
    );
  } else if (how.kind === 'pipe') {
    const { pipe } = yield* wait(import('./narrow/pipe.js'));
    yield* pipe(parents[0], how, scope.task.program.settings.maxLineLength);
  } else if (how.kind === 'batch') {
    yield* batch(parents[0], how.size);
  } else if (how.kind === 'glom') {
    yield* glom(parents[0], scope);
  } else {
    yield* withIterators(parents, scope, (iterators) => zip(iterators, scope));
  }
}

function stepStream(
  { steps, loops }: Extract<Operator, { kind: 'steps' }>,
  data: unknown[] | undefined,
  parent: Stream,
  ownScope: Scope,
  compile: Compile | undefined,
): Stream {
  const { task, partition } = ownScope;
  const bind = (): BoundStep[] =>
    steps.map(({ step, site }, i) => {
      const scope = new Scope(task, site, partition);
      try {
        const bound = bindStep(step, data?.[i], scope);
        return task.watch ? { ...bound, timer: task.watch.timerFor(site) } : bound;
      } catch (error) {
        throw scope.fail(error);
      }
    });
  if (compile && loops) return compile(parent, loops, bind, ownScope);
  const trace = new CurrentTrace();
  return {
    mayWait: parent.mayWait,
    trace,
    fusible: { parent, bind },
    *open() {
      const bound = bind();
      const cursor = new LoopCursor(parent.trace);
      const apply = pullLoop(bound, cursor);
      trace.current = traceThrough(bound, cursor);
      for (const item of parent.open()) yield isPause(item) ? item : apply(item);
      for (const step of bound) step.scope.complete();
    },
  };
}

function concatenation(pieces: readonly Stream[]): Stream {
  const trace = new CurrentTrace();
  return {
    pieces,
    trace,
    mayWait: pieces.some((piece) => piece.mayWait),
    *open() {
      if (pieces.slice(1).some((piece) => piece.mayWait)) yield WILL_WAIT;
      for (const piece of pieces) {
        trace.current = piece.trace;
        yield* piece.open();
      }
    },
  };
}
