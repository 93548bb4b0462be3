import type { Scope } from '../task/scope.js';
import { isPause, type Sink, type Stream, type Work } from './flow.js';
import { pushLoop } from './fuse.js';
import { LoopCursor } from '../task/trace.js';

const LONGEST_SLICE = 2048;

/** Sizes the runs of records between pauses to a few milliseconds, however slow the user's functions are. */
export class Pacer {
  slice = 1;
  readonly #longest: number;
  #since = performance.now();

  constructor(longest = LONGEST_SLICE) {
    this.#longest = longest;
  }

  /** Call after each slice. */
  adjust(): void {
    const now = performance.now();
    const elapsed = now - this.#since;
    this.#since = now;
    if (elapsed < 1) this.slice = Math.min(this.#longest, this.slice * 4);
    else if (elapsed > 8) this.slice = Math.ceil(this.slice / 4);
  }
}

/** Feeds `stream` to `sink`, whose errors belong to `scope`. Returns whether the sink stopped it early. */
export function* drain(stream: Stream, sink: Sink, scope: Scope): Work<boolean> {
  if (stream.drain !== undefined) return yield* stream.drain(sink, scope);
  if (stream.pieces !== undefined) {
    for (const piece of stream.pieces) if (yield* drain(piece, sink, scope)) return true;
    return false;
  }
  const steps = stream.fusible?.bind() ?? [];
  const input = stream.fusible?.parent ?? stream;
  const loop = pushLoop(steps, new LoopCursor(input.trace), sink, scope);
  const pacer = new Pacer();
  const single: unknown[] = [undefined];
  let sinceLastPause = 0;
  for (const item of input.open()) {
    if (isPause(item)) {
      yield item;
    } else if (Array.isArray(item)) {
      for (let from = 0; from < item.length;) {
        const to = Math.min(item.length, from + pacer.slice);
        if (loop(item, from, to)) return true;
        from = to;
        pacer.adjust();
        yield;
      }
    } else {
      for (single[0] of item) {
        if (loop(single, 0, 1)) return true;
        if (++sinceLastPause < pacer.slice) continue;
        sinceLastPause = 0;
        pacer.adjust();
        yield;
      }
    }
  }
  for (const step of steps) step.scope.complete();
  return false;
}
