import type { BackendContext } from '@tsrdd/api';

export type Answer = NonNullable<BackendContext['answer']>;

/** Numbers the questions that go to the driver, and matches the answers, which come in any order. */
export class OpenQuestions {
  readonly #waiting = new Map<number, (answer: Uint8Array) => void>();
  #lastId = 0;

  ask(send: (id: number) => void): Promise<Uint8Array> {
    const id = (this.#lastId = (this.#lastId + 1) % 2 ** 31);
    return new Promise((resolve) => {
      this.#waiting.set(id, resolve);
      send(id);
    });
  }

  answer(id: number, answer: Uint8Array): void {
    this.#waiting.get(id)?.(answer);
    this.#waiting.delete(id);
  }
}

/** The driver's side of tasks that ask by number: the signal of each, which is aborted once it has gone. */
export class Askers {
  readonly #present = new Map<number, AbortController>();

  signalOf(asker: number): AbortSignal {
    if (!this.#present.has(asker)) this.#present.set(asker, new AbortController());
    return this.#present.get(asker)!.signal;
  }

  remove(asker: number): void {
    this.#present.get(asker)?.abort();
    this.#present.delete(asker);
  }

  removeAll(): void {
    for (const asker of this.#present.keys()) this.remove(asker);
  }
}
