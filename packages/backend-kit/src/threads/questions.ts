// Carries a task's questions from its thread to the pool's owner. Each task that asks has a port of its own, which
// closes when the task ends or its thread dies.
import { MessageChannel, parentPort, type MessagePort } from 'node:worker_threads';
import { OpenQuestions, type Answer } from '../blocks/questions.js';
import type { Asking } from './messages.js';

type Numbered = [id: number, bytes: Uint8Array];

/** The task's end. */
export class QuestionPort {
  readonly #open = new OpenQuestions();
  #port: MessagePort | undefined;
  #isClosed = false;

  ask(question: Uint8Array): Promise<Uint8Array> {
    return this.#open.ask((id) => {
      if (!this.#isClosed) send((this.#port ??= this.#connect()), id, question);
    });
  }

  close(): void {
    this.#isClosed = true;
    this.#port?.close();
  }

  #connect(): MessagePort {
    const { port1, port2 } = new MessageChannel();
    parentPort!.postMessage({ questions: port2 } satisfies Asking, [port2]);
    return port1.on('message', ([id, answer]: Numbered) => this.#open.answer(id, answer));
  }
}

/** The owner's end. */
export function answerOn(port: MessagePort, answer: Answer): void {
  const asker = new AbortController();
  port.on('close', () => asker.abort());
  port.on('message', ([id, question]: Numbered) => {
    void answer(question, asker.signal).then((bytes) => send(port, id, bytes));
  });
}

function send(port: MessagePort, id: number, bytes: Uint8Array): void {
  // A view would take all of its buffer along.
  const alone = bytes.length === bytes.buffer.byteLength ? bytes : new Uint8Array(bytes);
  // oxlint-disable-next-line unicorn/require-post-message-target-origin -- a thread's port has no origin
  port.postMessage([id, alone] satisfies Numbered);
}
