import type { RateLimitOptions } from '@tsrdd/api';

/** Milliseconds. A little over a second, since calls do not all take equally long to reach their server. */
const WINDOW = 1040;
/** Timers fire late, so a start may catch up by this many milliseconds. */
const CATCH_UP = 4;
/** A task that has not answered a permit for this many milliseconds may be frozen, and gets no more until it does. */
const SILENCE = 100;
const LONGEST_TIMER = 2 ** 31 - 1;

/** The permits of one task, by its own numbers for them. */
interface Holder {
  readonly permits: Map<number, Permit>;
  silentSince: number | undefined;
}

interface Permit {
  readonly holder: Holder;
  /** Milliseconds from the grant, after which its task will not use it. */
  readonly patience: number;
  readonly grant: () => void;
}

/**
 * Hands out permits for calls, first come first served. A call counts against the rate from its grant until one window
 * after its task says that it has started, so delays on the way can lower the rate, and never raise it.
 */
export class RateLimiter {
  readonly #concurrent: number;
  /** The most starts in one `#window`. */
  readonly #starts: number;
  readonly #window: number;
  readonly #holders = new WeakMap<AbortSignal, Holder>();
  readonly #waiting = new Set<Permit>();
  readonly #inFlight = new Set<Permit>();
  /** Granted and not known to have started, with the latest time at which each can. */
  readonly #starting = new Map<Permit, number>();
  /** The times of the starts in the last window, oldest first. */
  readonly #started: number[] = [];
  #nextGrant = 0;
  #timer: NodeJS.Timeout | undefined;

  constructor({ perSecond = Infinity, concurrent = Infinity }: RateLimitOptions) {
    this.#concurrent = concurrent;
    this.#starts = Math.max(1, Math.floor(perSecond));
    this.#window = perSecond === Infinity ? 0 : (WINDOW * this.#starts) / perSecond;
  }

  /** Resolves to the milliseconds that the permit waited. All of a task's permits end when `task` is aborted. */
  acquire(task: AbortSignal, id: number, patience: number): Promise<number> {
    const holder = this.#hearFrom(task);
    const askedAt = performance.now();
    return new Promise((resolve) => {
      const permit = { holder, patience, grant: () => resolve(performance.now() - askedAt) };
      holder.permits.set(id, permit);
      this.#waiting.add(permit);
      this.#grantDue();
    });
  }

  noteStart(task: AbortSignal, id: number): void {
    const permit = this.#hearFrom(task).permits.get(id);
    if (permit !== undefined) this.#noteStart(permit);
    this.#grantDue();
  }

  /** With a `pause`, nothing is granted for that many milliseconds. */
  release(task: AbortSignal, id: number, pause = 0): void {
    this.#end(this.#hearFrom(task), id);
    if (pause > 0) this.#nextGrant = Math.max(this.#nextGrant, performance.now() + pause);
    this.#grantDue();
  }

  #hearFrom(task: AbortSignal): Holder {
    let holder = this.#holders.get(task);
    if (holder === undefined) {
      const added = (holder = { permits: new Map(), silentSince: undefined });
      this.#holders.set(task, added);
      task.addEventListener('abort', () => {
        for (const id of added.permits.keys()) this.#end(added, id);
        this.#grantDue();
      });
    }
    holder.silentSince = undefined;
    return holder;
  }

  #end({ permits }: Holder, id: number): void {
    const permit = permits.get(id);
    if (permit === undefined) return;
    permits.delete(id);
    this.#noteStart(permit);
    this.#waiting.delete(permit);
    this.#inFlight.delete(permit);
  }

  #noteStart(permit: Permit): void {
    if (this.#starting.delete(permit)) this.#started.push(performance.now());
  }

  #grantDue(): void {
    clearTimeout(this.#timer);
    for (const permit of this.#waiting) {
      const now = performance.now();
      if (this.#inFlight.size >= this.#concurrent) return;
      const due = Math.max(this.#nextGrant, this.#whenRateAllows(now));
      if (due > now) {
        this.#timer = setTimeout(() => this.#grantDue(), Math.min(LONGEST_TIMER, due - now));
        return;
      }
      if (now - (permit.holder.silentSince ?? now) > SILENCE) continue;
      permit.holder.silentSince ??= now;
      this.#waiting.delete(permit);
      this.#inFlight.add(permit);
      if (this.#window > 0) this.#starting.set(permit, now + permit.patience);
      this.#nextGrant = Math.max(this.#nextGrant, now - CATCH_UP) + this.#window / this.#starts;
      permit.grant();
    }
  }

  /** Now, or else when to look again. */
  #whenRateAllows(now: number): number {
    const started = this.#started;
    while (started[0] + this.#window <= now) started.shift();
    for (const [permit, latest] of this.#starting) if (latest <= now) this.#noteStart(permit);
    if (started.length + this.#starting.size < this.#starts) return now;
    return Math.min(...this.#starting.values(), (started.at(0) ?? Infinity) + this.#window);
  }
}
