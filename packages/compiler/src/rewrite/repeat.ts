// Loops whose turns are counted only when the code runs. What one turn leaves for the next gets a variable that
// outlives the turn.
//
//   let sum = 0; for (const x of list) sum += x;   →   t0 = 0; for (const x of list) { t1 = t0; t0 = t1 + x; }
import { Unsupported, type Builder, type State } from '../ir/builder.js';
import * as ir from '../ir/index.js';
import type { Type } from '../ir/index.js';
import { MadeObject } from './objects.js';
import { commonType, Dynamic, Value, type ElementLoop } from './values.js';

/** A key of the builder's state or, with `key`, a field of a made object. */
interface StateKey {
  readonly holder: object;
  readonly key?: string;
}

interface Carried extends StateKey {
  type: Type;
}

function read(out: Builder, { holder, key }: StateKey): Value {
  return holder instanceof MadeObject ? holder.member(out, key!) : (out.state.get(holder) as Value);
}

function write(out: Builder, { holder, key }: StateKey, value: Value): void {
  if (holder instanceof MadeObject) holder.set(out, key!, value);
  else out.state.set(holder, value);
}

/** The places of `earlier` that now hold something else. */
export function changesSince(out: Builder, earlier: State): StateKey[] {
  return [...earlier].flatMap(([holder, held]): StateKey[] => {
    if (out.state.get(holder) === held) return [];
    if (!(holder instanceof Value)) return [{ holder }];
    const keys = holder instanceof MadeObject ? holder.changedSince(out, earlier) : undefined;
    if (keys === undefined)
      throw new Unsupported('an array or object grows or shrinks in a loop whose length varies');
    return keys.map((key) => ({ holder, key }));
  });
}

/** Makes sure that `carried` has `place`, with a type that `value` fits. True if that changed anything. */
function carry(carried: Carried[], place: StateKey, value: Value): boolean {
  const known = carried.find(({ holder, key }) => holder === place.holder && key === place.key);
  const type = commonType([value, known ?? value]);
  if (known?.type === type) return false;
  if (known === undefined) carried.push({ ...place, type });
  else known.type = type;
  return true;
}

/** Writes `loop`, with `turn` as its body. That is called several times, and only its last code is kept. */
export function repeat(out: Builder, loop: ElementLoop, turn: (element: Value) => void): void {
  const carried: Carried[] = [];
  const outside = new Set(out.state.keys());

  /** Calls `onSurprise` if a turn changes a place that is not carried, or gives one another type. */
  const writeLoop = (onSurprise: () => void): void => {
    const places = carried.map((place) => {
      const first = read(out, place);
      place.type = commonType([place, first]);
      return { ...place, variable: out.let(place.type, first.code(out)) };
    });
    loop((element) => {
      for (const place of places) write(out, place, Dynamic.of(out, place.type, place.variable));
      // An element is new in each turn, so a change to it is not carried.
      const start = new Map([...out.state].filter(([holder]) => outside.has(holder)));
      turn(element);
      for (const place of changesSince(out, start)) if (carry(carried, place, read(out, place))) onSurprise();
      for (const place of places) out.add(ir.set(place.variable, read(out, place).code(out)));
    });
    for (const place of places) write(out, place, new Dynamic(place.type, place.variable));
  };

  out.loopDepth++;
  try {
    for (let isSettled = false; !isSettled;) {
      isSettled = true;
      out.rehearse(() => writeLoop(() => (isSettled = false)));
    }
    writeLoop(() => out.giveUp());
  } finally {
    out.loopDepth--;
  }
}
