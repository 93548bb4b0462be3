import type { CallLimit } from '@tsrdd/api/internal';
import type { DriverLine } from '../task/driver-line.js';
import type { TaskContext } from '../task/task-context.js';

/** Milliseconds for which a permit stays good, at first. It doubles whenever one comes later than that. */
const FIRST_PATIENCE = 250;

export interface Permit {
  noteStart(): void;
  /** With a `pause`, no call under the limit starts for that many milliseconds. */
  release(pause: number | undefined): void;
}

let lastPermit = 0;

/** One task's side of a rate limit. */
export class Permits {
  readonly #line: DriverLine;
  readonly #limit: CallLimit;
  #patience = FIRST_PATIENCE;

  constructor(limit: CallLimit, slots: number, task: TaskContext) {
    this.#line = task.line;
    this.#limit = task.line.reachesDriver ? limit : shareOf(limit, slots, task);
  }

  async acquire(): Promise<Permit> {
    const [line, limit] = [this.#line, this.#limit];
    for (;;) {
      const [id, patience, askedAt] = [++lastPermit, this.#patience, performance.now()];
      const waited = await line.ask('acquire', limit, id, patience);
      const release = (pause?: number): void => line.tell('release', limit, id, pause);
      if (limit.perSecond === undefined) return { noteStart() {}, release };
      // The limiter no longer counts a permit that is older. Used now, it could be one too many in its second.
      const age = performance.now() - askedAt - waited;
      if (age <= patience) return { noteStart: () => line.tell('noteStart', limit, id), release };
      release();
      this.#patience = Math.max(this.#patience, 2 * patience);
    }
  }
}

function shareOf({ id, perSecond, concurrent }: CallLimit, slots: number, { warn }: TaskContext): CallLimit {
  if (concurrent !== undefined && concurrent < slots)
    warn(
      `This backend gives each of its ${slots} slots a fixed share of a rate limit, and at least one call, so concurrent: ${concurrent} ` +
        `may be exceeded. Use coalesce(${concurrent}) before the calls.`,
    );
  // Shares of under one call a second could all fall into the same second.
  if (perSecond !== undefined && perSecond < slots && slots > 1)
    warn(
      `This backend gives each of its ${slots} slots a fixed share of a rate limit, so perSecond: ${perSecond} holds only on ` +
        'average. Use coalesce(1) before the calls.',
    );
  return {
    id,
    perSecond: perSecond && perSecond / slots,
    concurrent: concurrent && Math.max(1, Math.floor(concurrent / slots)),
  };
}
