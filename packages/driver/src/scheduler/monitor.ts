import type { ContextEvents, Metrics } from '@tsrdd/api';
import { WatchedAttempts, type Watcher } from './watcher.js';

type Listener<E extends keyof ContextEvents> = (event: ContextEvents[E]) => void;

/** A context's events and running totals. */
export class Monitor {
  readonly totals: { -readonly [Name in keyof Metrics]: number } = {
    jobs: 0,
    stages: 0,
    tasks: 0,
    failedTasks: 0,
    reusedTasks: 0,
    shuffleRecords: 0,
    shuffleBytes: 0,
    spilledBytes: 0,
  };
  readonly #listeners = new Map<keyof ContextEvents, readonly { readonly call: Listener<never> }[]>();
  readonly #warned = new Set<string>();
  /** These two are present if a page, a report or a profile is being made. */
  readonly watcher: Watcher | undefined;
  readonly attempts: WatchedAttempts | undefined;

  constructor(watcher?: Watcher) {
    this.watcher = watcher;
    this.attempts = watcher && new WatchedAttempts(watcher);
  }

  on<E extends keyof ContextEvents>(event: E, listener: Listener<E>): () => void {
    const entry = { call: listener as Listener<never> };
    this.#listeners.set(event, [...(this.#listeners.get(event) ?? []), entry]);
    return () => {
      this.#listeners.set(
        event,
        this.#listeners.get(event)!.filter((other) => other !== entry),
      );
    };
  }

  isHeard(event: keyof ContextEvents): boolean {
    return (this.#listeners.get(event)?.length ?? 0) > 0;
  }

  /** `describe` is called only if something listens. Returns whether anything does. */
  emit<E extends keyof ContextEvents>(event: E, describe: () => ContextEvents[E]): boolean {
    const listeners = this.#listeners.get(event);
    if (listeners === undefined || listeners.length === 0) return false;
    const details = describe();
    for (const { call } of listeners) {
      try {
        (call as Listener<E>)(details);
      } catch (error) {
        // As from any event target: it is the program's uncaught exception, and the scheduler carries on.
        queueMicrotask(() => {
          throw error;
        });
      }
    }
    return true;
  }

  warn(message: string): void {
    this.watcher?.warned(message);
    if (!this.emit('warning', () => ({ message }))) console.warn(`tsrdd: ${message}`);
  }

  warnOnce(message: string): void {
    if (this.#warned.has(message)) return;
    this.#warned.add(message);
    this.warn(message);
  }
}
