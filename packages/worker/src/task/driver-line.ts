import type { TaskHost } from '@tsrdd/api';
import type { ClassTable } from '@tsrdd/api/internal';
import { ShapeTable, unlimited, type Codec } from '@tsrdd/records';
import {
  decodeMessage,
  encodeMessage,
  fromFailure,
  type Answer,
  type Coordinator,
  type Question,
  type Questions,
} from '@tsrdd/stage';
import { unowned } from '../activity/ownership.js';

/** Takes one task's questions to the driver's coordinator or, if the backend has no way there, to its worker's own. */
export class DriverLine {
  readonly ownCoordinator: Coordinator;
  readonly #host: TaskHost;
  readonly #codec: Codec;
  #shapes: ShapeTable | undefined;
  #task: AbortController | undefined;
  #isClosed = false;

  constructor(host: TaskHost, ownCoordinator: Coordinator, classes: ClassTable) {
    this.#host = host;
    this.ownCoordinator = ownCoordinator;
    this.#codec = unlimited(classes);
  }

  get reachesDriver(): boolean {
    return this.#host.ask !== undefined;
  }

  /** Once the task has ended, nothing is sent and nothing answers. */
  ask<Name extends keyof Questions>(
    name: Name,
    ...args: Parameters<Questions[Name]>
  ): Promise<ReturnType<Questions[Name]>> {
    if (this.#isClosed) return new Promise(() => {});
    return unowned(() => this.#send([name, ...args] as unknown as Question)) as Promise<never>;
  }

  /** For news whose answer does not matter. If it is lost, so is the task. */
  tell<Name extends keyof Questions>(name: Name, ...args: Parameters<Questions[Name]>): void {
    this.ask(name, ...args).catch(() => {});
  }

  close(): void {
    this.#isClosed = true;
    this.#task?.abort();
  }

  async #send(question: Question): Promise<unknown> {
    if (!this.reachesDriver)
      return this.ownCoordinator.answer(question, (this.#task ??= new AbortController()).signal);
    const { classes } = this.#codec;
    const answer = await this.#host.ask!(
      encodeMessage(question, this.#codec, (this.#shapes ??= new ShapeTable())),
    );
    const [failure, value] = decodeMessage<Answer>(answer, classes);
    if (failure !== undefined) throw fromFailure(failure, classes);
    return value;
  }
}
