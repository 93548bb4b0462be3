// Digests of what an operator holds: its functions, all that they reach, and its plain arguments.
import { formatOrigin, type Shipped } from '@tsrdd/api/internal';
import { graphOf, type Capture } from '@tsrdd/closure';
import { ticketsIn } from '@tsrdd/stage';
import { isBuiltInPartitioner } from '../engine/captures.js';
import type { Engine } from '../engine/engine.js';
import type { Job } from '../scheduler/job.js';
import { digestOf } from './digest.js';
import type { Fact } from './facts.js';
import { digestOfGraph, type GraphDigest } from './graph-digest.js';
import { PackageDigests } from './packages.js';

export interface OperatorDigest {
  readonly digest: string;
  readonly facts: readonly Fact[];
  /** The ids of the accumulators that its functions can add to, in an order that is the same in every run. */
  readonly accumulators: readonly number[];
  /** Sentences on what its functions fetch for themselves. */
  readonly fetches: readonly string[];
  /** Why it cannot be relied on, if it cannot. */
  readonly doubt: string | undefined;
}

/** Variables that tsrdd's own options and the shell change from run to run. */
const TUNING = /^(?:TSRDD_\w+|_|OLDPWD|SHLVL)$/;

/** One for each context. */
export class OperatorDigests {
  readonly #engine: Engine;
  readonly #packages = new PackageDigests();
  readonly #graphs = new WeakMap<Capture, Promise<GraphDigest>>();
  /** Classes, settings and variables are read afresh for each job. */
  readonly #classes = new WeakMap<Job, Promise<ReadonlyMap<string, Capture>>>();

  constructor(engine: Engine) {
    this.#engine = engine;
  }

  /** Of plain data with tickets and encoded values in it. `change` is what to say if its plain part changes. */
  async of(data: unknown, change: string, job: Job, more: readonly Capture[] = []): Promise<OperatorDigest> {
    const { captures } = this.#engine;
    const tickets = [...ticketsIn(data)];
    const isCaptured = (ticket: Shipped): boolean => !isBuiltInPartitioner(captures.original(ticket));
    const classes = await this.#classesOf(job);
    const named = new Set<Capture>();
    const plain = digestOf(data, (value) => {
      if (typeof value === 'string' && classes.has(value)) named.add(classes.get(value)!);
      if (value instanceof Uint8Array && classes.size > 0) {
        const bytes = Buffer.from(value.buffer, value.byteOffset, value.length);
        for (const [id, capture] of classes) if (bytes.includes(id)) named.add(capture);
      }
      const index = typeof value === 'object' ? tickets.indexOf(value as Shipped) : -1;
      return index < 0
        ? undefined
        : isCaptured(tickets[index])
          ? `${index}`
          : digestOf(captures.original(tickets[index]));
    });
    const reached = await this.#reach(
      [...tickets.filter(isCaptured).map((it) => captures.captureOf(it)), ...named, ...more],
      job,
    );
    return {
      ...reached,
      digest: digestOf([plain, reached.digest]),
      facts: [{ digest: plain, change }, ...reached.facts],
    };
  }

  #classesOf(job: Job): Promise<ReadonlyMap<string, Capture>> {
    if (!this.#classes.has(job)) this.#classes.set(job, this.#engine.shipper.classCaptures());
    return this.#classes.get(job)!;
  }

  /** `first`, the shared variables that they use, and the packages, settings and variables of all those. */
  async #reach(first: readonly Capture[], job: Job): Promise<OperatorDigest> {
    const { shared, shipper } = this.#engine;
    const [facts, fetches, digests]: [Fact[], string[], unknown[]] = [[], [], []];
    const handles: number[] = [];
    const environment = first.length > 0 ? this.#variablesOf(job) : new Map<string, string>();
    let doubt: string | undefined;
    const add = (fact: Fact): void => void (facts.push(fact), digests.push(fact.digest));
    const addVariables = (names: readonly string[]): void => {
      for (const name of new Set(names))
        add({ digest: digestOf([name, environment.get(name)]), change: `the variable ${name} changed` });
    };
    // The list grows while it is walked.
    const all = [...first];
    for (const capture of all) {
      const digested = await this.#graphOf(capture);
      for (const id of digested.handles.filter((each) => !handles.includes(each))) {
        const variable = shared.find(id);
        handles.push(id);
        if (variable === undefined || variable.destroyed)
          doubt ??= `${formatOrigin(capture.origin)} uses a broadcast that was destroyed`;
        if (variable?.capture) all.push(variable.capture);
      }
      digests.push(
        digested.digest,
        digested.handles.map((id) => [handles.indexOf(id), shared.find(id)?.variable.kind]),
      );
      for (const fact of digested.facts) facts.push(fact);
      doubt ??= digested.doubt;
      const client = await this.#packages.clientAmong(capture.packages);
      const fetched = digested.fetches
        ? `reads ${digested.fetches}`
        : client && `may call a service through the package ${client}`;
      if (fetched) fetches.push(`${formatOrigin(capture.origin)} ${fetched}`);
      if (digested.readsArguments)
        add({ digest: digestOf(job.argv.slice(2)), change: "the program's arguments changed" });
      if (digested.readsFolder)
        add({ digest: digestOf(process.cwd()), change: 'the working folder changed' });
      // A package may look up a name that it is given, as in `env.get('RATE')`.
      const usesPackages = all.some(({ packages }) => packages.length > 0);
      const mayRead = (name: string): boolean =>
        digested.readsAnyVariable || (usesPackages && digested.words.has(name));
      const others = [...environment.keys()].filter((name) => !TUNING.test(name) && mayRead(name));
      addVariables([...capture.envNames, ...others.sort()]);
    }
    if (all.length > 0) {
      const roots = all.flatMap(({ packages }) => packages);
      const settings = await shipper.settings.forStage(roots);
      for (const { name, digest, variables } of await this.#packages.of([
        ...roots,
        ...(settings?.changes.packages ?? []),
      ])) {
        add({ digest, change: `the package ${name} changed` });
        addVariables([...variables].filter((each) => !TUNING.test(each)));
      }
      const changes = settings && (await this.#graphOf(settings.changes));
      if (changes?.isEmpty === false)
        add({ digest: changes.digest, change: 'the settings of a package or of a built-in changed' });
    }
    const accumulators = handles.filter((id) =>
      /^(?:number|bigint|merged)$/.test(shared.find(id)?.variable.kind ?? ''),
    );
    return { digest: digestOf(digests), facts, accumulators, fetches, doubt };
  }

  /** The environment that the job's functions see. */
  #variablesOf({ variables }: Job): ReadonlyMap<string, string | undefined> {
    const { forwardEnv } = this.#engine.settings;
    const given = Array.isArray(forwardEnv) ? undefined : (forwardEnv as Job['variables'] | undefined);
    return new Map(Object.entries({ ...variables, ...given }));
  }

  #graphOf(capture: Capture): Promise<GraphDigest> {
    if (!this.#graphs.has(capture))
      this.#graphs.set(
        capture,
        graphOf(capture).then((graph) => digestOfGraph(graph, formatOrigin(capture.origin))),
      );
    return this.#graphs.get(capture)!;
  }
}
