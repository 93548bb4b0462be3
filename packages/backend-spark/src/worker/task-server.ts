import { once } from 'node:events';
import type { Socket } from 'node:net';
import { hostname } from 'node:os';
import { fileURLToPath } from 'node:url';
import type { TaskHost } from '@tsrdd/api';
import { LostOutputError } from '@tsrdd/api/internal';
import { Arena, OpenQuestions, OutputReader, OutputWriter } from '@tsrdd/backend-kit/blocks';
import { TaskRunner } from '@tsrdd/worker';
import { Kind, writeFrame, type Frame } from '../frames.js';
import { encodeOutcome, type ShippedPackage, type StageHeader } from '../messages.js';

export interface WorkerOptions {
  /** Private to this process. */
  readonly folder: string;
  readonly executor: string;
  readonly isCancelled: () => boolean;
}

/** A request whose reply has not ended. The executor answers in order. */
interface Request {
  readonly onBlock?: (block: Buffer) => void;
  readonly resolve: (last: Frame) => void;
}

/** Runs the tasks that an executor sends, one at a time. bridge/NodeTask.scala is the other end. */
export class TaskServer {
  readonly #socket: Socket;
  readonly #options: WorkerOptions;
  readonly #runner = new TaskRunner();
  readonly #loadedResources = new Set<number>();
  readonly #requests: Request[] = [];
  readonly #questions = new OpenQuestions();
  #lastReply: Promise<unknown> | undefined;
  #header!: StageHeader;
  /** For blocks on their way between Spark and a task, which reads and writes synchronously and cannot wait for a socket. */
  #arena!: Arena;

  constructor(socket: Socket, options: WorkerOptions) {
    this.#socket = socket;
    this.#options = options;
  }

  receive(frame: Frame): void {
    if (frame.kind === Kind.stage) this.#header = JSON.parse(frame.body.toString()) as StageHeader;
    // A rejection ends the process, which the executor reports as a crash.
    else if (frame.kind === Kind.payload) void this.#run(frame.body, this.#header);
    else if (frame.kind === Kind.block) this.#requests[0].onBlock!(frame.body);
    else if (frame.kind === Kind.answer) this.#questions.answer(frame.id, frame.body);
    else this.#requests.shift()!.resolve(frame);
  }

  async #run(payload: Uint8Array, header: StageHeader): Promise<void> {
    this.#releaseAllBut(new Set(header.live));
    const { folder, isCancelled } = this.#options;
    this.#arena ??= Arena.create(header.spoolSize);
    const spools: OutputWriter[] = [];
    const spool = (): OutputWriter =>
      spools[spools.push(new OutputWriter(this.#arena, spools.length + 1, () => folder)) - 1];
    const output = spool();
    const inputs: Promise<Iterable<Uint8Array>>[] = [];

    const outcome = await this.#runner.run(payload, {
      tempDir: () => folder,
      resource: async (id) => {
        this.#loadedResources.add(id);
        return (await this.#request(Kind.resource, id)).body;
      },
      read: (index) => (inputs[index] ??= this.#fetch(index, spool())),
      write: (bucket, block) => output.write(bucket, block),
      ask: (question) =>
        this.#questions.ask((id) => {
          writeFrame(this.#socket, Kind.question, id, question);
          // Now, since a busy task may not let the event loop turn for minutes.
          this.#socket.uncork();
        }),
      isCancelled,
      ...(header.packages && (await this.#install(header.packages))),
    });

    await this.#lastReply;
    if (outcome.ok) await this.#sendBlocks(output);
    for (const each of spools) each.discard();
    this.#arena.reclaim(new Set(spools.map((_, i) => i + 1)));
    const spilledBytes = spools.reduce((sum, each) => sum + each.spilledBytes, 0);
    const body = encodeOutcome({ ...outcome, spilledBytes });
    writeFrame(this.#socket, outcome.ok ? Kind.succeeded : Kind.failed, 0, body);
  }

  #releaseAllBut(live: ReadonlySet<number>): void {
    const released = [...this.#loadedResources].filter((id) => !live.has(id));
    for (const id of released) this.#loadedResources.delete(id);
    this.#runner.release(released);
  }

  #request(kind: number, id: number, onBlock?: Request['onBlock']): Promise<Frame> {
    writeFrame(this.#socket, kind, id);
    const reply = new Promise<Frame>((resolve) => this.#requests.push({ onBlock, resolve }));
    this.#lastReply = reply;
    return reply;
  }

  async #fetch(index: number, spool: OutputWriter): Promise<Iterable<Uint8Array>> {
    // A full disk fails the task, but the rest of the reply must still be read.
    const failures: unknown[] = [];
    const { id: dataset, body } = await this.#request(Kind.read, index, (block) => {
      try {
        if (failures.length === 0) spool.write(0, block);
      } catch (error) {
        failures.push(error);
      }
    });
    if (failures.length > 0) throw failures[0];
    const lost = JSON.parse(body.toString()) as number[];
    if (lost.length > 0) throw new LostOutputError(dataset, lost);
    return this.#readBack(spool).read(0);
  }

  #readBack(spool: OutputWriter): OutputReader {
    return new OutputReader(this.#arena, -1, [{ partition: 0, location: spool.commit() }]);
  }

  async #sendBlocks(output: OutputWriter): Promise<void> {
    const reader = this.#readBack(output);
    for (const bucket of output.buckets) {
      for (const block of reader.read(bucket)) {
        if (!writeFrame(this.#socket, Kind.block, bucket, block)) await once(this.#socket, 'drain');
      }
    }
  }

  /** The packages join the cache that this file was shipped in, so that both use one copy of tsrdd's own. */
  async #install(
    packages: readonly ShippedPackage[],
  ): Promise<Pick<TaskHost, 'locatePackage' | 'remoteName'>> {
    const { UnpackedPackages } = await import('@tsrdd/backend-kit/packages');
    const cache = new UnpackedPackages(fileURLToPath(new URL('../../../../../..', import.meta.url)));
    for (const { summary, resources } of packages) {
      for (const id of cache.missing(summary)) {
        await cache.add(id, (await this.#request(Kind.resource, resources[id])).body);
      }
    }
    const remoteName = `${this.#options.executor} on ${hostname()}`;
    return {
      remoteName,
      locatePackage: (root) => cache.locate(packages.find((one) => one.root === root)!.summary, remoteName),
    };
  }
}
