import { TsrddError, type ErrorCode, type StoredOutput, type Task, type TaskOutcome } from '@tsrdd/api';
import { Askers } from '@tsrdd/backend-kit/blocks';
import type { BundledPackage } from '@tsrdd/backend-kit/packages';
import { Channel } from '../wire/channel.js';
import type { WebSocket } from '../wire/libraries.js';
import { toDriver, type Address, type FromDriver, type Sources, type ToDriver } from '../wire/messages.js';

export interface LinkOptions {
  readonly memory: number;
  readonly heartbeatTimeout: number;
  readonly ca: string | undefined;
  readonly answer: (question: Uint8Array, asker: AbortSignal) => Promise<Uint8Array>;
  /** Absent for an executor on this machine, which needs nothing shipped. */
  readonly collectPackage?: (root: string) => Promise<BundledPackage>;
}

export interface LinkEvents {
  ready(slots: number): void;
  /** Running tasks stay pending until `fail` is called. */
  closed(reason: string, code: number): void;
}

/** Starting a session takes a process, which is slower than any heartbeat. */
export const SHORTEST_START_TIMEOUT = 10_000;

/** The driver's connection to one executor. */
export class Link {
  readonly #address: Address;
  readonly #options: LinkOptions;
  readonly #channel: Channel<ToDriver, FromDriver>;
  readonly #running = new Map<number, { resolve(outcome: TaskOutcome): void; reject(error: Error): void }>();
  readonly #askers = new Askers();
  // What the executor has been sent, and need not be sent again.
  readonly #resources = new Set<number>();
  readonly #outputs = new Map<number, readonly StoredOutput[]>();
  readonly #packages = new Map<string, BundledPackage>();
  #failure: TsrddError | undefined;

  constructor(address: Address, socket: WebSocket, options: LinkOptions, events: LinkEvents) {
    const { memory, heartbeatTimeout, ca } = options;
    this.#address = address;
    this.#options = options;
    this.#channel = new Channel(socket, toDriver, {
      message: (message, parts) => this.#receive(message, parts, events),
      closed: (reason, code) => events.closed(reason, code),
    });
    this.#channel.expectHeartbeats(Math.max(heartbeatTimeout, SHORTEST_START_TIMEOUT));
    this.#channel.send({ type: 'open', name: address.name, memory, heartbeatTimeout, ca });
  }

  async runTask(task: Task, signal: AbortSignal): Promise<TaskOutcome> {
    const { collectPackage } = this.#options;
    if (collectPackage !== undefined)
      for (const root of task.stage.packages) this.#offer(root, await collectPackage(root));
    if (this.#failure !== undefined) throw this.#failure;
    if (signal.aborted) throw new TsrddError('CANCELLED', 'The task was cancelled.');

    const cancel = (): void => this.#channel.send({ type: 'cancel', task: task.id });
    signal.addEventListener('abort', cancel);
    try {
      return await new Promise((resolve, reject) => {
        this.#running.set(task.id, { resolve, reject });
        this.#send(task);
      });
    } finally {
      this.#running.delete(task.id);
      signal.removeEventListener('abort', cancel);
    }
  }

  release(ids: readonly number[]): void {
    for (const id of ids) {
      this.#resources.delete(id);
      this.#outputs.delete(id);
    }
    this.#channel.send({ type: 'release', ids });
  }

  /** Rejects every task, now and later. */
  fail(error: TsrddError): void {
    this.#failure = error;
    this.#askers.removeAll();
    for (const running of this.#running.values()) running.reject(error);
  }

  close(): void {
    this.#channel.terminate('the context stopped');
  }

  #offer(root: string, collected: BundledPackage): void {
    if (this.#packages.has(root)) return;
    this.#packages.set(root, collected);
    const { summary } = collected;
    this.#channel.send({ type: 'package', root, ...summary, addon: summary.addon });
  }

  #send({ id, stage, payload, inputs }: Task): void {
    for (const resource of stage.resources) {
      if (!this.#resources.has(resource.id))
        this.#channel.send({ type: 'resource', id: resource.id }, [resource.bytes]);
      this.#resources.add(resource.id);
    }
    const resources = stage.resources.map((resource) => resource.id);
    const described = inputs.map(({ dataset, bucket, outputs }) => {
      const isKnown = this.#outputs.get(dataset) === outputs;
      this.#outputs.set(dataset, outputs);
      return { dataset, bucket, sources: isKnown ? undefined : sourcesOf(outputs) };
    });
    this.#channel.send(
      {
        type: 'task',
        id,
        resources,
        packages: stage.packages,
        output: stage.output?.dataset,
        inputs: described,
      },
      [payload],
    );
  }

  #receive(message: ToDriver, parts: readonly Buffer[], events: LinkEvents): void {
    switch (message.type) {
      case 'ready':
        this.#channel.expectHeartbeats(this.#options.heartbeatTimeout);
        return events.ready(message.slots);
      case 'wanted':
        for (const [id, bytes] of this.#packages.get(message.root)?.bundles ?? [])
          if (message.bundles.includes(id)) this.#channel.send({ type: 'bundle', id }, [bytes]);
        return;
      case 'outcome': {
        const { task, ok, spilledBytes } = message;
        return this.#running.get(task)?.resolve({ ok, data: parts, spilledBytes, location: this.#address });
      }
      case 'failed':
        return this.#running
          .get(message.task)
          ?.reject(this.#errorOf(message.code as ErrorCode, message.message));
      case 'printed':
        return void (message.stderr ? process.stderr : process.stdout).write(parts[0]);
      case 'question':
        return void this.#options
          .answer(parts[0], this.#askers.signalOf(message.asker))
          .then((answer) => this.#channel.send({ type: 'answer', question: message.id }, [answer]));
      case 'askerGone':
        return this.#askers.remove(message.asker);
    }
  }

  #errorOf(code: ErrorCode, message: string): TsrddError {
    const { name } = this.#address;
    return new TsrddError(code, message.includes(name) ? message : `On executor ${name}: ${message}`);
  }
}

/** Groups outputs by the executor that holds them. */
function sourcesOf(outputs: readonly StoredOutput[]): Sources {
  const holdings = new Map<unknown, { partitions: number[]; tasks: number[] }>();
  for (const { location, partition, taskId } of outputs) {
    let holding = holdings.get(location);
    if (holding === undefined) holdings.set(location, (holding = { partitions: [], tasks: [] }));
    holding.partitions.push(partition);
    holding.tasks.push(taskId);
  }
  return Array.from(holdings, ([address, holding]) => ({ address: address as Address, holding }));
}
