import { join } from 'node:path';
import { BlockStore, removeLater } from '../blocks/store.js';
import { BlockWriter } from '../blocks/writer.js';
import type { Channel } from '../wire/channel.js';
import { CloseCode } from '../wire/close-codes.js';
import type { WebSocket } from '../wire/libraries.js';
import type { FromDriver, Message, Sources, ToDriver } from '../wire/messages.js';
import { failureOf } from './failures.js';
import { gather, type BlockSuppliers, type Input } from './gather.js';
import { PeerClient } from './peer-client.js';
import { PeerServer } from './peer-server.js';
import type { SessionConfig } from './process.js';
import { ShippedPackages } from './shipped-packages.js';
import { CANCELLED, type TaskEnd, type TaskThread } from './task-thread.js';
import type { AssignedInput } from './thread-messages.js';
import type { ThreadPool } from './thread-pool.js';

type TaskMessage = Message<FromDriver, 'task'>;

interface Attempt {
  readonly task: TaskMessage;
  readonly payload: Uint8Array;
  readonly inputs: readonly Input[];
  readonly cancellation: AbortController;
}

/** Everything that one executor does and holds for one driver. */
export class Session {
  readonly #config: SessionConfig;
  readonly #driver: Channel<FromDriver, ToDriver>;
  readonly #threads: ThreadPool;
  readonly #memory: number;
  readonly #suppliers: BlockSuppliers;
  readonly #peerServer: PeerServer;
  /** Undefined on the driver's own machine, as is `#remoteName`. */
  readonly #packages: ShippedPackages | undefined;
  readonly #remoteName: string | undefined;
  readonly #resources = new Map<number, Uint8Array>();
  /** What the driver last sent for each dataset. */
  readonly #sources = new Map<number, Sources>();
  readonly #attempts = new Map<number, Attempt>();
  /** Tasks and peers' requests, which a drain waits for. */
  readonly #work = new Set<Promise<void>>();

  constructor(
    config: SessionConfig,
    threads: ThreadPool,
    driver: Channel<FromDriver, ToDriver>,
    { name, memory, heartbeatTimeout, ca }: Message<FromDriver, 'open'>,
  ) {
    this.#config = config;
    this.#driver = driver;
    this.#threads = threads;
    this.#memory = config.memory ?? memory;
    threads.open(this.#memory);
    const store = new BlockStore((threads.size * this.#memory) / 2);
    const credentials = { role: 'peer', driver: config.driver, key: config.key, ca } as const;
    this.#suppliers = { name, store, peers: new PeerClient(name, credentials, heartbeatTimeout) };
    this.#peerServer = new PeerServer(store, heartbeatTimeout, (work) => this.#track(work));
    if (config.packageCache !== undefined) {
      this.#remoteName = `executor ${name}`;
      this.#packages = new ShippedPackages(config.packageCache, this.#remoteName);
    }
    threads.print = (bytes, stderr) => {
      driver.send({ type: 'printed', stderr }, [bytes]);
      return driver.drained();
    };
    driver.sendHeartbeats(heartbeatTimeout);
    driver.send({ type: 'ready', slots: threads.size });
  }

  receive(message: FromDriver, [bytes]: readonly Uint8Array[]): void {
    switch (message.type) {
      case 'open':
        throw new Error('the session is open already');
      case 'resource':
        return void this.#resources.set(message.id, bytes);
      case 'package': {
        const bundles = this.#packages?.offer(message.root, message) ?? [];
        return this.#driver.send({ type: 'wanted', root: message.root, bundles });
      }
      case 'bundle':
        return this.#packages?.deliver(message.id, bytes);
      case 'task':
        return this.#track(this.#run(this.#attemptOf(message, bytes)));
      case 'cancel':
        return this.#attempts.get(message.task)?.cancellation.abort();
      case 'release':
        return this.#release(message.ids);
    }
  }

  admitPeer(socket: WebSocket): void {
    this.#peerServer.admit(socket);
  }

  /** Asks for no more tasks, finishes what is under way, and hangs up. */
  async drain(): Promise<void> {
    this.#driver.send({ type: 'ready', slots: 0 });
    while (this.#work.size > 0) await Promise.all(this.#work);
    await this.#driver.drained();
    this.#driver.close(CloseCode.normal, 'it was shut down');
  }

  #track(work: Promise<void>): void {
    this.#work.add(work);
    void work.then(() => this.#work.delete(work));
  }

  #attemptOf(task: TaskMessage, payload: Uint8Array): Attempt {
    const inputs = task.inputs.map(({ dataset, bucket, sources = this.#sources.get(dataset) }) => {
      if (sources === undefined) throw new Error('a task reads a dataset that was never described');
      this.#sources.set(dataset, sources);
      return { dataset, bucket, sources };
    });
    return { task, payload, inputs, cancellation: new AbortController() };
  }

  async #run(attempt: Attempt): Promise<void> {
    const { id, packages } = attempt.task;
    this.#attempts.set(id, attempt);
    const inputs = await this.#gather(attempt);
    let end: TaskEnd;
    try {
      const located = await this.#packages?.locate(packages);
      end = await this.#threads.use((thread) => this.#runOn(thread, attempt, inputs, located));
    } catch (error) {
      end = failureOf(error);
    }
    this.#attempts.delete(id);
    for (const { gathered } of inputs)
      if ('copies' in gathered && gathered.copies.kind === 'file') removeLater(gathered.copies.path);
    if ('code' in end) return this.#driver.send({ type: 'failed', task: id, ...end });
    const spilledBytes = end.output?.kind === 'file' ? end.output.bytes : 0;
    this.#driver.send({ type: 'outcome', task: id, ok: end.ok, spilledBytes }, end.data);
  }

  /** One input at a time, since each may hold a file open. Stops at the first that fails, as the task will. */
  async #gather({ task, inputs, cancellation }: Attempt): Promise<AssignedInput[]> {
    const allowance = { bytes: this.#memory / 2 };
    const assigned: AssignedInput[] = [];
    for (const [index, input] of inputs.entries()) {
      const writer = new BlockWriter(join(this.#config.folder, `task-${task.id}-input-${index}`), allowance);
      const gathered = await gather(input, this.#suppliers, writer, cancellation.signal).catch(failureOf);
      assigned.push({ dataset: input.dataset, bucket: input.bucket, gathered });
      if ('code' in gathered) break;
    }
    return assigned;
  }

  async #runOn(
    thread: TaskThread,
    { task, payload, cancellation }: Attempt,
    inputs: readonly AssignedInput[],
    packages: ReadonlyMap<string, string> | undefined,
  ): Promise<TaskEnd> {
    const { store } = this.#suppliers;
    if (cancellation.signal.aborted) return CANCELLED;
    const outputPath = join(this.#config.folder, `task-${task.id}`);
    const outputAllowance = task.output === undefined ? 0 : store.reserve(this.#threads.idle + 1);
    const assignment = {
      payload: new Uint8Array(payload),
      inputs,
      outputPath,
      outputAllowance,
      packages,
      memory: this.#memory,
      remoteName: this.#remoteName,
    };
    let end = await thread.run(assignment, this.#resources, cancellation.signal);

    if (cancellation.signal.aborted) end = CANCELLED;
    store.giveBack(outputAllowance);
    if ('code' in end) removeLater(outputPath);
    else if (task.output !== undefined && end.output !== undefined)
      store.add(task.output, task.id, end.output);
    return end;
  }

  #release(ids: readonly number[]): void {
    for (const id of ids) {
      this.#resources.delete(id);
      this.#sources.delete(id);
      this.#suppliers.store.release(id);
      this.#suppliers.peers.release(id);
      this.#peerServer.release(id);
    }
    // A superseded attempt that is still running would bring its dataset back.
    for (const { task, cancellation } of this.#attempts.values())
      if (task.output !== undefined && ids.includes(task.output)) cancellation.abort();
    this.#threads.release(ids);
  }
}
