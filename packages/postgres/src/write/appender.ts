import type { Session } from '../server/session.js';
import { insertion, type StagedPart } from './staging.js';
import type { Target } from './target.js';

/** Milliseconds between its looks at whether it holds anybody up. */
const POLL_INTERVAL = 500;
const WAITERS = 'SELECT FROM pg_locks WHERE NOT granted AND pg_backend_pid() = ANY (pg_blocking_pids(pid))';

/**
 * Inserts staged parts in partition order, within the session's transaction, while later ones are being staged.
 *
 * Somebody who waits for its locks may in turn hold up a task, and the server cannot see that deadlock. So if it finds
 * a waiter while it is idle, it rolls back, and inserts everything at the end.
 */
export class Appender {
  readonly #session: Session;
  readonly #target: Target;
  /** By partition. It has holes until all are staged. */
  readonly #parts: readonly (readonly StagedPart[] | undefined)[];
  readonly #running: Promise<void>;
  #inserted = 0;
  #isStaged = false;
  #failure: { readonly error: unknown } | undefined;
  #wake = (): void => {};

  constructor(session: Session, target: Target, parts: readonly (readonly StagedPart[] | undefined)[]) {
    this.#session = session;
    this.#target = target;
    this.#parts = parts;
    this.#running = this.#insertEarly().catch((error: unknown) => void (this.#failure = { error }));
  }

  /** Call it when `parts` has grown. It throws if an insertion has failed. */
  resume(): void {
    if (this.#failure !== undefined) throw this.#failure.error;
    this.#wake();
  }

  /** Call it when `parts` is complete. */
  async finish(): Promise<void> {
    this.#isStaged = true;
    this.#wake();
    await this.#running;
    if (this.#failure !== undefined) throw this.#failure.error;
    await this.#insertStaged();
  }

  async #insertEarly(): Promise<void> {
    while (!this.#isStaged) {
      if (this.#parts[this.#inserted] !== undefined) await this.#insertStaged();
      else if ((await this.#staysIdle()) && (await this.#session.run(WAITERS)).rowCount !== 0) {
        await this.#session.run('ROLLBACK AND CHAIN');
        this.#inserted = 0;
        return;
      }
    }
  }

  async #insertStaged(): Promise<void> {
    for (let parts; (parts = this.#parts[this.#inserted]) !== undefined; this.#inserted++)
      if (parts.length > 0) await this.#session.run(insertion(this.#target, parts, false));
  }

  #staysIdle(): Promise<boolean> {
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, POLL_INTERVAL, true).unref();
      this.#wake = () => {
        clearTimeout(timer);
        resolve(false);
      };
    });
  }
}
