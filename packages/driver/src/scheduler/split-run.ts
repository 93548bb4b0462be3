// Pieces are only a short cut. Whatever goes wrong with them, the partition runs whole, and fails or not as it would have.
import type { Counters } from '@tsrdd/stage';
import type { Verdict } from './endings.js';
import { StageResources } from './stage-resources.js';
import type { Pass } from './pass.js';
import { sumOf, withPieces } from './piece-counters.js';
import { Round, TaskState, type StageRun } from './round.js';
import { sizeOfAll, type Split, type StagePlan } from './stage-plan.js';

/** Keeps the ids of stages that no event shows apart from the others. */
const FIRST_HIDDEN_STAGE = 2 ** 30;
/** A piece that takes fewer milliseconds than this for what it reads and writes does little but move records. */
const [TIME_PER_RECORD, TIME_PER_BYTE] = [5e-4, 5e-6];

class NotWorthIt extends Error {}

/** Runs one partition in pieces, and then its own task over those. */
export class SplitRun {
  readonly #run: StageRun;
  readonly #task: TaskState;
  readonly #split: Split;
  readonly #slots: number;
  readonly #holdings: StageResources;
  readonly #letGo: () => void;
  /** By piece, of the last attempt that succeeded. */
  readonly #counters = new Map<number, Counters>();
  #hidden!: readonly [pieces: StageRun, joined: StageRun];

  /** `close` must follow. */
  constructor(run: StageRun, task: TaskState, split: Split, slots: number) {
    this.#run = run;
    this.#task = task;
    this.#split = split;
    this.#slots = slots;
    this.#holdings = new StageResources(run.scheduler);
    this.#letGo = this.#holdings.hold();
    this.#holdings.pinDatasets(split.pieces);
    this.#holdings.pinDatasets(split.joined);
    split.pieces.output!.discard();
  }

  /** False if a broadcast of the stage has been destroyed since it started: only its own program still has that. */
  async prepare(): Promise<boolean> {
    const { plan, stage, onResult } = this.#run;
    const { pieces, joined } = this.#split;
    const { label, isProbe } = plan;
    // This one first: if it lacks a broadcast, so do the pieces.
    const last = await this.#hiddenRun({ ...joined, label, isProbe, steps: () => plan.steps() }, onResult);
    const ofPieces = `${label} (pieces of partition ${this.#task.plan.partition})`;
    this.#hidden = [await this.#hiddenRun({ ...pieces, label: ofPieces }, () => {}), last];
    const held = new Set(this.#hidden.flatMap((run) => run.stage.resources.map(({ id }) => id)));
    return stage.resources.slice(1).every(({ id }) => held.has(id));
  }

  /** As a round does, it leaves the task undone if an input is gone. */
  async perform(pass: Pass): Promise<void> {
    const task = this.#task;
    const { pieces: plan } = this.#split;
    const pieces = Array.from({ length: plan.partitions }, (_, piece) => new TaskState(plan.task(piece)));
    const observe = (piece: number, verdict: Verdict, duration: number): void =>
      this.#ended(piece, verdict, duration);
    const piecesOf = { stage: this.#run.stage.id, partition: task.plan.partition };
    const hasFailed = await new Round(this.#hidden[0], pass, { isUrgent: true, observe, piecesOf })
      .perform(pieces)
      .then(
        () => false,
        () => true,
      );
    if (!hasFailed && !plan.output!.isComplete) return;
    if (!hasFailed && this.#haveReadTheirRanges(pieces)) return this.#join(pieces, pass);
    task.splitsLeft = 0;
    return new Round(this.#run, pass, { isUrgent: true }).perform([task]);
  }

  close(): void {
    this.#letGo();
  }

  async #hiddenRun(plan: StagePlan, onResult: StageRun['onResult']): Promise<StageRun> {
    const run = this.#run;
    const described = this.#holdings.describe(plan, await plan.encode());
    const hold = (): (() => void) => {
      const holds = [this.#holdings.hold(), run.hold()];
      return () => holds.forEach((letGo) => letGo());
    };
    return {
      ...run,
      plan,
      onResult,
      hold,
      stage: { id: FIRST_HIDDEN_STAGE + run.scheduler.nextId(), ...described },
    };
  }

  /** The first piece to end shows whether the rest will repay being stored. */
  #ended(piece: number, { counters, error }: Verdict, duration: number): void {
    if (error !== undefined) return;
    const { ranges } = this.#split;
    // Any other piece joins the sides the other way round.
    if (piece >= ranges) delete counters.keyTypes;
    const isFirst = piece < ranges && ![...this.#counters.keys()].some((other) => other < ranges);
    this.#counters.set(piece, counters);
    const { optimize, memory } = this.#run.scheduler.settings;
    // With so few, too much is under way to give up.
    if (!isFirst || optimize === true || ranges <= this.#slots) return;
    const { recordsRead, recordsWritten, bytesRead, bytesWritten } = counters;
    const moving =
      TIME_PER_RECORD * (recordsRead + recordsWritten) + TIME_PER_BYTE * (bytesRead + bytesWritten);
    const isTooLarge = bytesWritten > Math.max(4 * bytesRead, (this.#slots * memory) / ranges);
    if (duration < moving || isTooLarge) throw new NotWorthIt();
  }

  /** A backend that gives every output of a shuffle, whichever are named, would repeat records. */
  #haveReadTheirRanges(pieces: readonly TaskState[]): boolean {
    const readings = pieces.flatMap(({ plan }) => plan.readings);
    const { records } = sizeOfAll(readings.filter(({ range }) => range === undefined || range[0] === 0));
    return sumOf([...this.#counters.values()], 'recordsRead') <= records;
  }

  async #join(pieces: readonly TaskState[], pass: Pass): Promise<void> {
    const task = this.#task;
    const { plan: whole } = task;
    const {
      pieces: { output },
      joined,
    } = this.#split;
    const input = sizeOfAll(pieces[0].plan.readings);
    const finishes = {
      stage: this.#run.stage.id,
      // The pieces' own versions go with their dataset, after which nothing would outdate them.
      sources: [...output!.versions].flatMap(({ sources }) => [...sources]),
      addTo: (own: Counters) => withPieces(own, [...this.#counters.values()], input),
    };
    task.plan = joined.task(whole.partition);
    try {
      await new Round(this.#hidden[1], pass, { isUrgent: true, finishes }).perform([task]);
    } finally {
      task.plan = whole;
    }
  }
}
