import { OpenQuestions } from '@tsrdd/backend-kit/blocks';
import type { Channel } from '../wire/channel.js';
import type { FromDriver, ToDriver } from '../wire/messages.js';

/** Passes the questions of an executor's tasks on to their driver. */
export class DriverQuestions {
  readonly #driver: Channel<FromDriver, ToDriver>;
  readonly #open = new OpenQuestions();
  readonly #askers = new WeakMap<AbortSignal, number>();
  #lastAsker = 0;

  constructor(driver: Channel<FromDriver, ToDriver>) {
    this.#driver = driver;
  }

  ask(question: Uint8Array, signal: AbortSignal): Promise<Uint8Array> {
    const asker = this.#askers.get(signal) ?? this.#add(signal);
    return this.#open.ask((id) => this.#driver.send({ type: 'question', id, asker }, [question]));
  }

  answer(question: number, answer: Uint8Array): void {
    this.#open.answer(question, answer);
  }

  #add(signal: AbortSignal): number {
    const asker = ++this.#lastAsker;
    this.#askers.set(signal, asker);
    signal.addEventListener('abort', () => this.#driver.send({ type: 'askerGone', asker }));
    return asker;
  }
}
