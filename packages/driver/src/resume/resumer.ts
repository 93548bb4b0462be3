// Decides which tasks are reused. docs/resuming.md has the rules.
import { randomUUID } from 'node:crypto';
import { formatOrigin, type FileSystems, type PlanNode } from '@tsrdd/api/internal';
import { openResumeFolder, servicesOf, type ResumeFolder } from '@tsrdd/io';
import type { Engine } from '../engine/engine.js';
import {
  reusers,
  storesTables,
  type PlannedWork,
  type Reuser,
  type ReuseNote,
  type StageReuse,
  type StageWork,
} from '../plan/reuse.js';
import type { Vertex } from '../plan/vertex.js';
import type { Dataset } from '../scheduler/dataset.js';
import type { OutputVersion } from '../scheduler/output-version.js';
import type { Job } from '../scheduler/job.js';
import { allPartitions } from '../scheduler/scheduler.js';
import { Appends } from './appends.js';
import { digestOf } from './digest.js';
import { reasonsForMisses, serving, type Finding, type Knowledge } from './finding.js';
import { Fingerprints, type UpstreamWork } from './fingerprints.js';
import { KeptTask } from './kept-task.js';

const DEFAULT_SIZE = 10 * 2 ** 30;

/** What storing records can fail with, where a saver would have taken them. */
const NOT_STORABLE = /^(?:UNSUPPORTED_VALUE|LIMIT_EXCEEDED)$/;
const NOT_RESTORABLE = /^(?:BLOCK_LOST|UNSUPPORTED_VALUE|MODULE_UNAVAILABLE|INTERNAL_ERROR)$/;

/** One partition of a stage. */
interface TaskHistory {
  /** By lineage: how many slots of this context had it before. Two copies of a random step must not share an entry. */
  readonly occurrences: Map<string, number>;
  /** What readers of its output rely on, while `version` is not outdated. */
  known?: Knowledge & { readonly version: OutputVersion };
  isCounted?: boolean;
}

/** One for each context that has `resume`. */
export class Resumer implements Reuser {
  readonly fingerprints: Fingerprints;
  readonly appends = new Appends();
  readonly notes = new WeakMap<PlanNode, ReuseNote & { readonly of: number }>();
  readonly #engine: Engine;
  readonly #fileSystems: () => FileSystems | undefined;
  readonly #slots = new WeakMap<object, TaskHistory[]>();
  readonly #occurrences = new Map<string, number>();
  /** For each job, until a task writes to the dataset or an output is found to have changed. */
  readonly #inputs = new WeakMap<
    Dataset,
    { job: Job; changes: number; found: Map<number | undefined, Promise<Knowledge>> }
  >();
  #folder: Promise<ResumeFolder> | undefined;

  constructor(engine: Engine, fileSystems: () => FileSystems | undefined) {
    this.#engine = engine;
    this.#fileSystems = fileSystems;
    this.fingerprints = new Fingerprints(engine);
    reusers.set(engine, this);
  }

  folder(): Promise<ResumeFolder> {
    const { settings, monitor } = this.#engine;
    return (this.#folder ??= openResumeFolder({
      path: settings.resume!,
      size: settings.resumeSize ?? DEFAULT_SIZE,
      services: servicesOf(settings),
      fileSystems: this.#fileSystems(),
      warn: (message) => monitor.warnOnce(message),
    }));
  }

  /** How many times `fingerprint` has been claimed in this context before. */
  claim(fingerprint: string): number {
    const earlier = this.#occurrences.get(fingerprint) ?? 0;
    this.#occurrences.set(fingerprint, earlier + 1);
    return earlier;
  }

  /** Call when the context stops, unless its last action has failed. */
  async finish(): Promise<void> {
    if (this.#folder) await this.appends.finish(await this.#folder);
  }

  /** Call when an action has ended. */
  async flush(): Promise<void> {
    await (await this.#folder)?.flush();
  }

  /** Tells the records of `root` from those that another run's random steps, before its last shuffle, would give. */
  async contentBefore(root: Vertex, job: Job): Promise<string | undefined> {
    const contents: (string | undefined)[] = [];
    for (const partition of allPartitions(root))
      for (const input of (await this.fingerprints.of({ root, isCached: false }, partition, job)).inputs)
        contents.push((await this.#knowledgeOf(input, job)).content);
    return contents.includes(undefined) ? undefined : digestOf(contents);
  }

  /** Counts the accumulator updates and rejects of `root` without running a task. False if something must be computed for that. */
  async passOver(root: Vertex, job: Job): Promise<boolean> {
    const found: [Finding, TaskHistory][] = [];
    for (const partition of allPartitions(root)) {
      const slot: TaskHistory = { occurrences: new Map() };
      const find = (isKeyed: boolean): Promise<Finding> =>
        this.#find({ root, output: undefined, isCached: false, isKeyed }, partition, slot, job);
      let finding = await find(false);
      if (finding.content === undefined) finding = await find(true);
      if (finding.content === undefined) return false;
      found.push([finding, slot]);
    }
    for (const [finding, slot] of found) this.#count(finding, slot, job);
    this.#note(
      root,
      found.map(([finding]) => finding),
      { tasks: found.length, changes: [] },
    );
    return true;
  }

  forStage(job: Job, work: PlannedWork): StageReuse {
    const { root, output } = work;
    const owner = output ?? work;
    const findings = new Map<number, Finding>();
    return {
      task: (partition) => this.#taskOf(work, partition, this.#slotOf(owner, partition), job, findings),
      describe: async (partitions) => {
        const all = partitions.map((partition) => findings.get(partition)!);
        const changes = await reasonsForMisses(all, await this.folder());
        const reuse = { tasks: all.filter(({ reusable }) => reusable).length, changes };
        if (all.some(({ fingerprint }) => !fingerprint.isTrivial)) this.#note(root, all, reuse);
        return reuse;
      },
    };
  }

  #slotOf(owner: object, partition: number): TaskHistory {
    const slots = this.#slots.get(owner) ?? [];
    this.#slots.set(owner, slots);
    return (slots[partition] ??= { occurrences: new Map() });
  }

  #taskOf(
    work: PlannedWork,
    partition: number,
    slot: TaskHistory,
    job: Job,
    findings: Map<number, Finding>,
  ): ReturnType<StageReuse['task']> {
    const { output, root, isKeyed, destination, needs } = work;
    const isSaved = destination.kind === 'files' || destination.kind === 'postgres';
    const { scheduler, monitor } = this.#engine;
    let finding: Finding;
    let changes: number;
    let placement: string | undefined;
    /** It neither keeps nor restores its records. */
    let isPlain = false;
    const isReused = (): boolean => !isPlain && finding.reusable !== undefined;
    return {
      lookUp: async () => {
        ({ changes } = scheduler);
        if (storesTables(destination))
          placement = await this.fingerprints.placementOf(destination, partition, job);
        finding = await serving(await this.#find(work, partition, slot, job), needs);
        findings.set(partition, finding);
        if (finding.kept) finding.kept.arrangement = { placement, needs };
      },
      get isCurrent() {
        return changes === scheduler.changes;
      },
      get isReused() {
        return isReused();
      },
      keeping() {
        const { kept, reusable } = finding;
        if (isPlain || kept === undefined) return undefined;
        const isPlaced =
          placement !== undefined && (!reusable || reusable.entry.facts.placement === placement);
        return {
          name: kept.name,
          restores: reusable !== undefined,
          pieces: reusable?.entry.facts.recordPieces ?? 0,
          isKeyed,
          isPlaced,
        };
      },
      excuses: ({ code, message }) => {
        if (isPlain || finding.kept === undefined) return false;
        if (
          !(isReused()
            ? NOT_RESTORABLE.test(code)
            : code === 'DISK_FULL' || (isSaved && NOT_STORABLE.test(code)))
        )
          return false;
        // An entry that was damaged is written again.
        isPlain = !isReused() || finding.kept.isFound;
        if (isPlain)
          job.onSuccess.push(async () =>
            monitor.warnOnce(
              `resume could not keep or reuse some records. ${message.split('\n')[0].replace(/ in partition \d+/, '')}`,
            ),
          );
        return true;
      },
      succeeded: (written, store) => {
        const { kept, fingerprint, lineage, isDoubted } = finding;
        if (isReused()) this.#count(finding, slot, job);
        else if (slot.isCounted) {
          // A reader had counted on its entry.
          monitor.totals.reusedTasks--;
          slot.isCounted = false;
        }
        // A later run of the action must do its effects again, unless this one does not finish.
        if (kept && root.operator.kind === 'summary' && root.operator.summary.kind.startsWith('foreach')) {
          job.onSuccess.push(async () => (await this.folder()).remove(kept.name));
          if (isReused())
            monitor.warnOnce(
              `${formatOrigin(job.origin)} skips the partitions that an earlier run, which did not finish, has done.`,
            );
        }
        const isKnown = isReused() || fingerprint.isTrivial;
        const content = (isKnown ? finding.content : (written ?? kept?.contentOf(undefined))) ?? randomUUID();
        const { known } = slot;
        store(known !== undefined && !known.version.outdatedBy && known.content !== content);
        if (output === undefined) return;
        this.#inputs.delete(output);
        slot.known = { lineage, isDoubted, content, version: output.versionOf(partition) };
      },
    };
  }

  async #find(work: StageWork, partition: number, slot: TaskHistory, job: Job): Promise<Finding> {
    const fingerprint = await this.fingerprints.of(work, partition, job);
    const known: Knowledge[] = [];
    for (const input of fingerprint.inputs) known.push(await this.#knowledgeOf(input, job));
    const inputs = known.map(({ lineage }) => lineage);
    const lineage = digestOf([fingerprint.digest, work.isKeyed, inputs]);
    const isDoubted = fingerprint.doubt !== undefined || known.some((input) => input.isDoubted);
    const finding = { fingerprint, inputs, lineage, isDoubted, content: undefined };
    const contents = known.map(({ content }) => content);
    if (!fingerprint.isTrivial && !slot.occurrences.has(lineage))
      slot.occurrences.set(lineage, this.claim(lineage));
    const folder = await this.folder();
    if (isDoubted || !folder.isUsable || contents.includes(undefined)) return finding;
    const name = `${digestOf([lineage, contents, slot.occurrences.get(lineage)])}.output`;
    if (fingerprint.isTrivial) return { ...finding, content: name };
    const { keepers } = this.#engine.coordinator;
    const kept =
      (keepers.get(name) as KeptTask | undefined) ?? new KeptTask(name, fingerprint, folder, this.#engine);
    keepers.set(name, kept);
    const reusable = await kept.find();
    if (reusable !== undefined) folder.touch(name);
    return { ...finding, kept, reusable, content: reusable && kept.contentOf(reusable.entry) };
  }

  #knowledgeOf(input: UpstreamWork, job: Job): Promise<Knowledge> {
    const { output: dataset, partition } = input;
    const { changes } = this.#engine.scheduler;
    let memo = this.#inputs.get(dataset);
    if (memo?.job !== job || memo.changes !== changes)
      this.#inputs.set(dataset, (memo = { job, changes, found: new Map() }));
    if (!memo.found.has(partition)) memo.found.set(partition, this.#assume(input, job));
    return memo.found.get(partition)!;
  }

  /** Takes what is kept of an input for what it would be, and counts its effects, so that its stage need not run. */
  async #assume(work: UpstreamWork, job: Job): Promise<Knowledge> {
    const { output: dataset, root: writer, partition } = work;
    const all: Knowledge[] = [];
    const findings: Finding[] = [];
    for (const own of partition === undefined ? allPartitions(writer) : [partition]) {
      const slot = this.#slotOf(dataset, own);
      // Entries are about to be named after it, so a change to it must be noticed.
      const version = dataset.versionOf(own);
      if (slot.known !== undefined) version.read();
      if (slot.known !== undefined && (dataset.has(own) || !slot.known.version.outdatedBy)) {
        all.push(slot.known);
        continue;
      }
      const finding = await this.#find(work, own, slot, job);
      // Another job may have written it meanwhile.
      if (dataset.has(own) && slot.known !== undefined) all.push(slot.known);
      else if (finding.content === undefined) all.push(finding);
      else {
        version.read();
        for (const input of finding.fingerprint.inputs)
          version.sources.add(input.output.versionOf(input.partition).read());
        slot.known = { lineage: finding.lineage, content: finding.content, isDoubted: false, version };
        all.push(slot.known);
        this.#count(finding, slot, job);
        findings.push(finding);
      }
    }
    if (findings.some(({ reusable }) => reusable))
      this.#note(writer, findings, { tasks: findings.length, changes: [] }, partition !== undefined);
    const contents = all.map(({ content }) => content);
    return {
      lineage: digestOf(all.map(({ lineage }) => lineage)),
      content: contents.includes(undefined) ? undefined : digestOf(contents),
      isDoubted: all.some(({ isDoubted }) => isDoubted),
    };
  }

  /** Counts what a reused task did besides giving its records. */
  #count({ reusable, fingerprint }: Finding, slot: TaskHistory, job: Job): void {
    const { shared, rejects, monitor } = this.#engine;
    if (reusable === undefined || slot.isCounted) return;
    slot.isCounted = true;
    monitor.totals.reusedTasks++;
    shared.accumulate(
      job.metChange ? reusable.updates.map((update) => [...update, true] as const) : reusable.updates,
    );
    for (const rejections of reusable.rejections) rejects.add(rejections, job.metChange);
    job.keyTypes.add(reusable.entry.facts.keyTypes);
    for (const warning of reusable.entry.facts.warnings) monitor.warnOnce(warning);
    this.warnOfFetches(fingerprint.fetches);
  }

  warnOfFetches(fetches: Iterable<string>): void {
    for (const fetch of fetches)
      this.#engine.monitor.warnOnce(
        `${fetch}, and its results from an earlier run are reused. resume cannot tell whether that has changed: if it may have, ` +
          'give the step its version or the date, as a captured value or an argument.',
      );
  }

  #note(root: Vertex, findings: readonly Finding[], reuse: ReuseNote, isMore = false): void {
    const node =
      root.node ?? [...(findings[0]?.fingerprint.vertices ?? [])].find((vertex) => vertex.node)?.node;
    const earlier = isMore && node ? this.notes.get(node) : undefined;
    if (node)
      this.notes.set(node, { ...reuse, tasks: reuse.tasks + (earlier?.tasks ?? 0), of: root.partitions });
  }
}
