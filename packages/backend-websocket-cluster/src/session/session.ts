import { rm } from 'node:fs';
import type { TaskOutcome } from '@tsrdd/api';
import {
  Arena,
  BlockStore,
  failureOf,
  OutputWriter,
  type BlockInput,
  type Failure,
} from '@tsrdd/backend-kit/blocks';
import { CANCELLED, type ThreadPool } from '@tsrdd/backend-kit/threads';
import type { Channel } from '../wire/channel.js';
import { CloseCode } from '../wire/close-codes.js';
import type { WebSocket } from '../wire/libraries.js';
import type { FromDriver, Message, Sources, ToDriver } from '../wire/messages.js';
import { DriverQuestions } from './driver-questions.js';
import { gather, type BlockSuppliers, type InputLocation } from './gather.js';
import { HeldOutputs } from './held-outputs.js';
import { PeerClient } from './peer-client.js';
import { PeerServer } from './peer-server.js';
import type { SessionConfig } from './process.js';
import { ShippedPackages } from './shipped-packages.js';
import { sessionThreads } from './threads.js';

type TaskMessage = Message<FromDriver, 'task'>;

interface Attempt {
  readonly task: TaskMessage;
  readonly payload: Uint8Array;
  readonly inputs: readonly InputLocation[];
  readonly cancellation: AbortController;
}

/** Everything that one executor does and holds for one driver. */
export class Session {
  readonly #config: SessionConfig;
  readonly #driver: Channel<FromDriver, ToDriver>;
  readonly #questions: DriverQuestions;
  readonly #threads: ThreadPool;
  readonly #memory: number;
  readonly #store: BlockStore;
  /** For the blocks that running tasks have fetched. */
  readonly #copyArena: Arena;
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
  /** Counts down, so that a fetched input's pages and file are never taken for a task's. */
  #lastCopy = 0;

  constructor(
    config: SessionConfig,
    driver: Channel<FromDriver, ToDriver>,
    { name, memory, heartbeatTimeout, ca }: Message<FromDriver, 'open'>,
  ) {
    this.#config = config;
    this.#driver = driver;
    this.#questions = new DriverQuestions(driver);
    this.#memory = config.memory ?? memory;
    this.#threads = sessionThreads(config.slots, this.#memory);
    this.#store = new BlockStore(config.slots, this.#memory, { path: config.folder, exists: true });
    this.#copyArena = Arena.create((config.slots * this.#memory) / 2);
    const holdings = new HeldOutputs(this.#store);
    const credentials = { role: 'peer', driver: config.driver, key: config.key, ca } as const;
    this.#suppliers = { name, holdings, peers: new PeerClient(name, credentials, heartbeatTimeout) };
    this.#peerServer = new PeerServer(holdings, heartbeatTimeout, (work) => this.#track(work));
    if (config.packageCache !== undefined) {
      this.#remoteName = `executor ${name}`;
      this.#packages = new ShippedPackages(config.packageCache, this.#remoteName);
    }
    this.#threads.owner = {
      storage: () => ({
        arena: this.#store.arena.memory,
        copyArena: this.#copyArena.memory,
        folder: config.folder,
      }),
      print(bytes, stderr) {
        driver.send({ type: 'printed', stderr }, [bytes]);
        return driver.drained();
      },
      answer: (question, asker) => this.#questions.ask(question, asker),
    };
    driver.sendHeartbeats(heartbeatTimeout);
    driver.send({ type: 'ready', slots: config.slots });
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
      case 'answer':
        return this.#questions.answer(message.question, bytes);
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
    const { id, output } = attempt.task;
    this.#attempts.set(id, attempt);
    const copies = new Set<number>();
    const inputs = await this.#gather(attempt, copies);
    const end = await this.#store.record(id, output, this.#compute(attempt, inputs)).catch(failureOf);
    this.#attempts.delete(id);
    if ('code' in end) this.#driver.send({ type: 'failed', task: id, code: end.code, message: end.message });
    else
      this.#driver.send(
        { type: 'outcome', task: id, ok: end.ok, spilledBytes: end.spilledBytes ?? 0 },
        end.data,
      );
    if (copies.size > 0) this.#copyArena.reclaim(copies);
    // Whatever cannot be removed now goes with the session's folder.
    for (const input of inputs) if (input.copies?.location.file) rm(input.copies.location.file, () => {});
  }

  /** One input at a time, since each may hold a file open. Stops at the first that fails, as the task will. */
  async #gather({ inputs, cancellation }: Attempt, copies: Set<number>): Promise<BlockInput[]> {
    const gathered: BlockInput[] = [];
    for (const input of inputs) {
      copies.add(--this.#lastCopy);
      const writer = new OutputWriter(this.#copyArena, this.#lastCopy, () => this.#config.folder);
      gathered.push(await gather(input, this.#suppliers, writer, cancellation.signal));
      if (gathered.at(-1)!.failure !== undefined) break;
    }
    return gathered;
  }

  async #compute(
    { task, payload, cancellation: { signal } }: Attempt,
    inputs: readonly BlockInput[],
  ): Promise<TaskOutcome | Failure> {
    const order = {
      id: task.id,
      payload: new Uint8Array(payload),
      stores: task.output !== undefined,
      resources: task.resources.map((id) => ({ id, bytes: this.#resources.get(id)! })),
      inputs,
      packages: await this.#packages?.locate(task.packages),
      memory: this.#memory,
      remoteName: this.#remoteName,
      ownsProcess: true,
    };
    const end = await this.#threads.run(order, signal);
    return signal.aborted ? CANCELLED : end;
  }

  #release(ids: readonly number[]): void {
    for (const id of ids) {
      this.#resources.delete(id);
      this.#sources.delete(id);
      this.#suppliers.holdings.release(id);
      this.#suppliers.peers.release(id);
      this.#peerServer.release(id);
    }
    // A superseded attempt that is still running would bring its dataset back.
    for (const { task, cancellation } of this.#attempts.values())
      if (task.output !== undefined && ids.includes(task.output)) cancellation.abort();
    this.#threads.release(ids);
    this.#store.release(ids);
  }
}
