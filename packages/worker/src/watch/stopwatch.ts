// Divides a task's time among its steps. At any moment, the time goes to one account.
import type { Origin } from '@tsrdd/api';
import type { CallCounts } from '@tsrdd/stage';

export class TimeAccount {
  readonly origin: Origin | undefined;
  /** Orders accounts as the program made their steps. */
  readonly order: number;
  name: string | undefined;
  /** Milliseconds. */
  time = 0;
  /** The records that its function has been given, where they are counted. */
  records = 0;
  calls: CallCounts | undefined;

  constructor(origin?: Origin, order = Infinity) {
    this.origin = origin;
    this.order = order;
  }
}

export class Stopwatch {
  #current: TimeAccount;
  #since = performance.now();
  readonly #onTick: (now: number) => void;

  /** `onTick` is called whenever the clock has been read, which happens even while the event loop cannot turn. */
  constructor(first: TimeAccount, onTick: (now: number) => void = () => {}) {
    this.#current = first;
    this.#onTick = onTick;
  }

  /** Time goes to `account` from now on. Returns the one that it went to so far. */
  switchTo(account: TimeAccount): TimeAccount {
    const [previous, now] = [this.#current, performance.now()];
    previous.time += now - this.#since;
    this.#since = now;
    this.#current = account;
    this.#onTick(now);
    return previous;
  }

  /** Brings the current account up to date. */
  settle(): void {
    this.switchTo(this.#current);
  }

  /** Gives `account` some of the time that has gone to the current one. */
  transfer(account: TimeAccount, milliseconds: number): void {
    this.#current.time -= milliseconds;
    account.time += milliseconds;
  }

  /** `flow`, whose own work and waits go to `account`, as does the work of its lazy chunks. */
  *timeFlow<Item>(account: TimeAccount, flow: Generator<Item, void, void>): Generator<Item, void, void> {
    let consumer = this.#current;
    try {
      for (;;) {
        this.switchTo(account);
        const { done, value } = flow.next();
        if (done) return;
        if (value instanceof Promise) {
          // The wait belongs to the innermost flow that asked for it, whose account is still the current one.
          yield value;
          continue;
        }
        this.switchTo(consumer);
        yield isIterator(value) ? (this.timeRecords(account, value) as Item) : value;
        consumer = this.#current;
      }
    } finally {
      flow.return();
      this.switchTo(consumer);
    }
  }

  /** `records`, the making of which goes to `account`. */
  *timeRecords(account: TimeAccount, records: Iterable<unknown>): IterableIterator<unknown> {
    let consumer = this.switchTo(account);
    try {
      for (const record of records) {
        this.switchTo(consumer);
        yield record;
        consumer = this.switchTo(account);
      }
    } finally {
      this.switchTo(consumer);
    }
  }
}

export function isIterator(value: unknown): value is IterableIterator<unknown> {
  const candidate = value as Partial<IterableIterator<unknown>> | undefined;
  return typeof candidate?.next === 'function' && typeof candidate[Symbol.iterator] === 'function';
}
