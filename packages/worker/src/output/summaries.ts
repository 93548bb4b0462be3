import { cloneValue, comparison, decodeValue } from '@tsrdd/records';
import {
  addNumber,
  countChanged,
  HyperLogLog,
  least,
  noMoments,
  promised,
  Random,
  type Copies,
  type FailedCall,
  type Picks,
  type PartitionSummary,
} from '@tsrdd/stage';
import { drain, Pacer } from '../flow/drain.js';
import { isPause, wait, type Flow, type Sink, type Stream, type Work } from '../flow/flow.js';
import { settled, withIterators } from '../narrow/partition-functions.js';
import { Packer } from '../spill/packer.js';
import { blame } from '../task/blame.js';
import { checkNumber } from '../task/check-number.js';
import { sourceOf } from '../task/failed-record.js';
import type { Scope, UserFunction } from '../task/scope.js';
import { summariseKeys } from './join-filter.js';

/** V8 copies a shorter slice of a string. */
const SHORTEST_SLICE = 12;

type Summariser = Sink & { finish(): unknown[] };

/** The records that `summary` makes of a partition. `data` is what the action worked out for that partition. */
export function* summarise(summary: PartitionSummary, data: unknown, stream: Stream, scope: Scope): Flow {
  scope.task.watch?.noteSummary();
  if (summary.kind === 'foreach')
    return yield* forEach(stream, scope.copyOf(summary.fn), { scope, call: { ticket: summary.fn.shipped } });
  if (summary.kind === 'locate') return yield* locate(stream, data as number);
  if (summary.kind === 'foreachPartition') {
    return yield* withIterators([stream], scope, function* ([records]) {
      yield* settled(scope.copyOf(summary.fn)(records));
    });
  }
  if (summary.kind === 'keyFilter') return yield* summariseKeys(stream.keyed!, scope.task);
  if (summary.kind === 'survey' || summary.kind === 'encode') {
    const writing = yield* wait(import('./write-part.js'));
    return yield* summary.kind === 'survey'
      ? writing.survey(stream, summary, scope)
      : writing.encode(stream, summary.sink, scope);
  }
  if (summary.kind === 'measure' || summary.kind === 'assign') {
    const { assign, measure } = yield* wait(import('./file-sizes.js'));
    return yield* summary.kind === 'measure'
      ? measure(stream, summary.sink, scope)
      : assign(stream, summary.sink, data, scope);
  }
  const summariser = summariserOf(summary, data, scope);
  yield* drain(stream, summariser, scope);
  yield summariser.finish();
}

/** Waits for each promise that `fn` returns. `users` is given if it is the user's function, and not a saver's. */
export function* forEach(stream: Stream, fn: UserFunction, users?: { scope: Scope; call: FailedCall }): Work {
  const pacer = new Pacer();
  let sinceLastPause = 0;
  for (const item of stream.open()) {
    if (isPause(item)) {
      yield item;
      continue;
    }
    let index = 0;
    for (const record of item) {
      let returned: unknown;
      try {
        returned = fn(record);
        if (typeof returned === 'object') yield* settled(returned);
      } catch (error) {
        // What a saver waits for is its file, and none of the record's doing.
        if (users === undefined && returned !== undefined) throw error;
        const [place, reread] = [stream.trace?.placeOf(index), users && stream.trace?.rereadOf(index)];
        throw blame(users?.scope.fail(error) ?? error, { record, place, reread, call: users?.call });
      }
      index++;
      if (++sinceLastPause < pacer.slice) continue;
      sinceLastPause = 0;
      pacer.adjust();
      yield;
    }
  }
}

/** The source of the record at `position`, if it has one. */
function* locate(stream: Stream, position: number): Flow {
  let left = position;
  for (const item of stream.open()) {
    if (isPause(item)) {
      yield item;
      continue;
    }
    let index = 0;
    for (const _ of item) {
      if (left-- === 0) return yield [yield* wait(sourceOf(stream.trace?.placeOf(index)))];
      index++;
    }
  }
}

function summariserOf(
  summary: Exclude<
    PartitionSummary,
    { kind: 'locate' | 'survey' | 'encode' | 'measure' | 'assign' | 'keyFilter' }
  >,
  data: unknown,
  scope: Scope,
): Summariser {
  const { codec } = scope.task;
  switch (summary.kind) {
    case 'count':
    case 'any': {
      const stops = summary.kind === 'any';
      let count = 0;
      return { add: () => ++count > 0 && stops, finish: () => [count] };
    }
    case 'sum': {
      const total = { sum: 0 };
      return { add: (record) => void (total.sum += checkNumber(record)), finish: () => [total.sum] };
    }
    case 'stats': {
      const moments = noMoments();
      return { add: (record) => addNumber(moments, checkNumber(record)), finish: () => [moments] };
    }
    case 'histogram':
      return histogram(summary.edges);
    case 'aggregate':
      return fold(
        scope.copyOf(summary.seqOp),
        [decodeValue(summary.zero, codec.classes)],
        data as Copies | undefined,
        scope,
      );
    case 'least':
      return least(
        summary.n,
        comparison(summary.compare && scope.copyOf(summary.compare), summary.ascending, scope.comparer),
      );
    case 'leastDraws': {
      const random = new Random(summary.seed, scope.partition);
      const drawn = least(summary.n, (a, b) => (a as number[])[0] - (b as number[])[0]);
      return { add: (record) => drawn.add([random.next(), record]), finish: () => drawn.finish() };
    }
    case 'pick':
      return pick(data as Picks, (record) => cloneValue(record, codec));
    case 'reservoir':
      return reservoir(data as [number, number], summary.keyFunc && scope.copyOf(summary.keyFunc), scope);
    case 'sketch': {
      const counter = new HyperLogLog(summary.precision, codec);
      const registers = counter.empty();
      return { add: (record) => void counter.add(registers, record), finish: () => [registers] };
    }
    default:
      return fold(scope.copyOf(summary.fn), [], data as Copies | undefined, scope);
  }
}

/** `state` holds the zero value, or nothing to start from the first record. */
function fold(fn: UserFunction, state: unknown[], copies: Copies | undefined, scope: Scope): Summariser {
  const packer = copies && new Packer(scope.task);
  return {
    add(record) {
      if (state.length === 0) state[0] = packer ? packer.copy(record) : record;
      else state[0] = fn(state[0], packer && copies !== 'first' ? packer.copy(record) : record);
    },
    finish() {
      if (state[0] instanceof Promise) throw promised(state[0]);
      return state;
    },
  };
}

function histogram(edges: readonly number[]): Summariser {
  const counts = edges.slice(1).map(() => 0);
  return {
    add(record) {
      const x = checkNumber(record);
      if (!(x >= edges[0] && x <= edges[counts.length])) return;
      let low = 0;
      for (let high = counts.length - 1; low < high;) {
        const middle = (low + high + 1) >>> 1;
        if (x >= edges[middle]) low = middle;
        else high = middle - 1;
      }
      counts[low]++;
    },
    finish: () => [counts],
  };
}

/** Positions may repeat. */
function pick([records, positions]: Picks, copy: (record: unknown) => unknown): Summariser {
  const picked: unknown[] = [];
  let position = 0;
  return {
    add(record) {
      while (positions[picked.length] === position) picked.push(copy(record));
      position++;
    },
    finish() {
      if (position !== records) throw countChanged('records', records);
      return picked;
    },
  };
}

/** The number of pairs, and then an even sample of `size` keys. */
function reservoir(
  [size, longest]: [size: number, longest: number],
  keyFunc: UserFunction | undefined,
  scope: Scope,
): Summariser {
  const random = new Random(0, scope.partition);
  const keys: unknown[] = [];
  let rows = 0;
  return {
    addPair(key) {
      const slot = rows < size ? rows : random.below(rows + 1);
      rows++;
      if (slot < size)
        keys[slot] = cloneValue(
          shortened(keyFunc === undefined ? key : keyFunc(key), longest),
          scope.task.codec,
        );
    },
    finish: () => [rows, ...keys],
  };
}

/** A key whose strings and bytes are cut to `longest`. A string is copied, since a slice keeps the whole alive. */
function shortened(key: unknown, longest: number): unknown {
  if (typeof key === 'string')
    return key.length > SHORTEST_SLICE ? structuredClone(key.slice(0, longest)) : key;
  if (longest === Infinity) return key;
  if (key instanceof Uint8Array) return key.length > longest ? key.subarray(0, longest) : key;
  if (!Array.isArray(key)) return key;
  const isLong = (item: unknown): boolean =>
    (typeof item === 'string' || item instanceof Uint8Array) && item.length > longest;
  return key.some(isLong) ? key.map((item) => shortened(item, longest)) : key;
}
