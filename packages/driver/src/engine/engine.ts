import { TsrddError, type Origin, type Settings } from '@tsrdd/api';
import { formatOrigin, type PlanNode } from '@tsrdd/api/internal';
import { Shipper } from '@tsrdd/closure';
import {
  collectingWriter,
  decodeRecords,
  decodeValue,
  encodeValue,
  limited,
  ShapeTable,
  unlimited,
  type Codec,
} from '@tsrdd/records';
import { Coordinator, ticketsIn, type Destination, type Operator, type Program } from '@tsrdd/stage';
import { RejectStore } from '../held/rejects.js';
import type { Clock } from '../scheduler/clock.js';
import type { Job } from '../scheduler/job.js';
import { Monitor } from '../scheduler/monitor.js';
import { Scheduler } from '../scheduler/scheduler.js';
import type { StageCode } from '../scheduler/stage-plan.js';
import type { Watcher } from '../scheduler/watcher.js';
import { Captures } from './captures.js';
import { readOnlyCaptures } from './read-only-captures.js';
import { environmentOf } from './environment.js';
import { neverAddedIn } from './never-added.js';
import { answer } from './questions.js';
import { SharedVariables } from './shared-variables.js';
import { WorkerLife } from './worker-life.js';

/** The parts of one context's driver, and the services that planning and actions share. */
export class Engine {
  readonly settings: Settings;
  readonly monitor: Monitor;
  readonly shipper: Shipper;
  readonly captures: Captures;
  readonly scheduler: Scheduler;
  readonly shared: SharedVariables;
  readonly workers: WorkerLife;
  readonly rejects = new RejectStore(this);
  readonly coordinator = new Coordinator({
    keep: (block) => this.rejects.keep(block),
    progress: (...message) => this.monitor.attempts?.progress(...message),
  });
  /** What `setName` called each RDD. */
  readonly names = new WeakMap<PlanNode, string>();
  /** All workers are on the driver's machine. */
  readonly isLocal: boolean;
  readonly #records: Codec;
  readonly #messages: Codec;
  readonly #programShapes = new ShapeTable();
  #lastId = 0;

  constructor(settings: Settings, clock: Clock, isLocal = false, watcher?: Watcher) {
    const monitor = (this.monitor = new Monitor(watcher));
    this.settings = settings;
    this.shipper = new Shipper({
      warn: (message) => monitor.warnOnce(message),
      maxClosureSize: settings.maxClosureSize,
      originals: settings.debug,
      isLocal,
    });
    const { classes } = this.shipper;
    this.captures = new Captures(this.shipper);
    this.scheduler = new Scheduler({
      settings,
      monitor,
      clock,
      classes,
      accumulate: (updates) => this.shared.accumulate(updates),
      reject: (rejections, corrects) => this.rejects.add(rejections, corrects),
      answer: (question, asker) => answer(this, question, asker),
    });
    this.shared = new SharedVariables(this.shipper, this.scheduler);
    this.isLocal = isLocal;
    this.workers = new WorkerLife(this.shipper, this.shared);
    this.#records = limited(classes, settings);
    this.#messages = unlimited(classes);
  }

  /** Numbers the program's calls in order. */
  nextId(): number {
    return ++this.#lastId;
  }

  /** For the engine's own messages. */
  encode(value: unknown, shapes?: ShapeTable): Uint8Array {
    return encodeValue(value, this.#messages, shapes);
  }

  decode<T = unknown>(bytes: Uint8Array): T {
    return decodeValue(bytes, this.#messages.classes);
  }

  decodeRecords<T>(blocks: readonly Uint8Array[]): T[] {
    return decodeRecords(blocks, this.#messages.classes) as T[];
  }

  /** For a value of the program's, which the limits apply to. */
  snapshot(value: unknown, origin: Origin): Uint8Array {
    return refusedAt(origin, () => encodeValue(value, this.#records));
  }

  snapshotRecords(records: readonly unknown[], from: number, to: number, origin: Origin): Uint8Array[] {
    const blocks: Uint8Array[] = [];
    if (from === to) return blocks;
    refusedAt(origin, () => {
      const writer = collectingWriter(this.#records, blocks);
      for (let i = from; i < to; i++) writer.add(records[i]);
      writer.flush();
    });
    return blocks;
  }

  /** `isLarge` if the stage is long enough to repay a study of its functions. */
  async encodeProgram(
    job: Job,
    operators: readonly Operator[],
    destination: Destination,
    isLarge: boolean,
  ): Promise<StageCode> {
    const stored = operators.find((it) => it.kind === 'files' && it.source.format === 'object');
    if (stored !== undefined) await this.shipper.expectStoredValues(stored.site.origin);
    const tickets = [...ticketsIn([operators, destination])];
    const pack = await this.shipper.pack(tickets.map((ticket) => this.captures.captureOf(ticket)));
    const readOnly = await readOnlyCaptures(this.captures, operators, destination);
    const setups = [...this.workers.setups];
    const { leases, resources, packages, envNames } = await this.shared.use([...setups, ...pack.handles]);
    const used = [...new Set([...pack.packages, ...packages])];
    const configured = await this.shipper.settings.forStage(used);
    for (const root of used) job.packages.add(root);
    const { memory, maxRecordSize, maxLineLength, maxDepth, maxClosureSize, maxResultSize } = this.settings;
    const { showRecords = true } = this.settings;
    const shared = leases.map(({ variable }) => variable);
    const clients = [...operators, destination].flatMap((it) =>
      it.kind === 'postgres' ? it.server.client : [],
    );
    const isStudied = isLarge && this.settings.optimize !== false && !this.settings.debug;
    const program: Program = {
      settings: {
        memory,
        maxRecordSize,
        maxLineLength,
        maxDepth,
        maxClosureSize,
        maxResultSize,
        showRecords,
      },
      operators,
      destination,
      functions: pack.bytes,
      tickets: tickets.map((ticket) => ticket.shipped),
      readOnly: readOnly.map((ticket) => ticket.shipped),
      neverAdded: isStudied ? await neverAddedIn(this.captures, operators, destination, shared) : undefined,
      packageSettings: configured?.bytes,
      shared,
      setups,
      environment: environmentOf(job, [...pack.envNames, ...envNames], this.settings, this.isLocal),
      timing: this.monitor.watcher?.timing,
    };
    return {
      program: this.encode(program, this.#programShapes),
      shared: resources,
      leases,
      packages: [...new Set([...used, ...(configured?.packages ?? []), ...clients])],
    };
  }
}

function refusedAt<T>(origin: Origin, encode: () => T): T {
  try {
    return encode();
  } catch (error) {
    if (!(error instanceof TsrddError) || error.operation !== undefined) throw error;
    throw new TsrddError(error.code, `${formatOrigin(origin)}: ${error.message}`, origin);
  }
}
