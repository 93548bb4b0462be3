import { existsSync } from 'node:fs';
import { cacheInputs, prepareInputs } from '../data/folder.js';
import { outputCheck } from '../engines/duckdb.js';
import type { Engine } from '../engines/engine.js';
import type { EngineFinder } from '../engines/index.js';
import { JOBS, PIPELINE_JOBS } from '../jobs.js';
import { bytes, duration } from '../report/format.js';
import { caseKey } from '../results/figures.js';
import { merge, readResults, writeResults } from '../results/file.js';
import { baselineFor, DUCKDB, type Case, type Invocation, type Results, type Run } from '../results/model.js';
import { UsageError } from '../usage-error.js';
import { ownVersions, thisMachine } from './environment.js';
import { expectedChecksum, judge } from './judge.js';
import { measureProcess } from './measure-process.js';
import { interleave, planCases, type Selection } from './plan.js';

export interface Setup {
  readonly selection: Selection;
  readonly finders: ReadonlyMap<string, EngineFinder>;
  readonly dataDir: string;
  /** The JSON file. Results that it already holds are kept. */
  readonly out: string;
  readonly timeoutMs: number;
}

/** Measures what is selected, saving after each run. */
export async function runBenchmark({
  selection,
  finders,
  dataDir,
  out,
  timeoutMs,
}: Setup): Promise<{ results: Results; invocation: Invocation }> {
  const cases = planCases(selection);
  const engines = new Map<string, Engine>();
  const absent: Invocation['absent'][number][] = [];
  for (const name of new Set(cases.map(({ engine }) => engine))) {
    const found = finders.get(name)!();
    if ('command' in found) engines.set(name, found);
    else absent.push({ engine: name, install: found.install });
  }
  for (const { engine, install } of absent) console.error(`${engine} is absent. To install it: ${install}`);

  const invocation: Invocation = {
    startedAt: new Date().toISOString(),
    machine: thisMachine(),
    versions: Object.assign(ownVersions(), ...[...engines.values()].map(({ versions }) => versions)),
    scale: selection.scale,
    workers: selection.workers,
    absent,
    runs: [],
  };
  const results = merge([...(existsSync(out) ? readResults(out).invocations : []), invocation]);
  const isSettled = (one: Case): boolean =>
    one.sections.includes('soak-reference') && expectedChecksum(one, results) !== undefined;
  const canRun = (one: Case): boolean =>
    engines.has(one.engine) && (baselineFor(one) !== DUCKDB || engines.has(DUCKDB));
  const order = interleave(cases.filter((one) => canRun(one) && !isSettled(one)));
  if (cases.length === 0 && selection.sections.length > 0)
    throw new UsageError('The chosen sections have none of the chosen jobs and engines.');

  const folders = order.map((one) => inputsOf(one, dataDir));
  const failed = new Set<string>();
  for (const [i, one] of order.entries()) {
    if (failed.has(caseKey(one))) continue;
    const check = one.job in PIPELINE_JOBS ? outputCheck(one.job) : undefined;
    cacheInputs(folders[i], JOBS[one.job]?.inputs ?? []);
    const outcome = await measureProcess(
      { ...engines.get(one.engine)!.command(one, folders[i]), check },
      timeoutMs,
    );
    const run = judge(one, outcome, expectedChecksum(one, results));
    invocation.runs.push(run);
    writeResults(out, results);
    console.error(`[${i + 1}/${order.length}] ${describe(run)}`);
    if ('failure' in run) {
      failed.add(caseKey(one));
      console.error(outcome.stderr);
    }
  }
  invocation.finishedAt = new Date().toISOString();
  writeResults(out, results);
  return { results, invocation };
}

/** The folder of a case's inputs, which are written if they are not there. */
export function inputsOf({ job, scale }: Case, dataDir: string): string {
  return prepareInputs(dataDir, scale, JOBS[job]?.inputs ?? [], (path) => console.error(`Writing ${path}`));
}

function describe(run: Run): string {
  const details = [`scale ${run.scale}`, `workers ${run.workers}`];
  if (run.passes > 1) details.push(`${run.passes} passes`);
  if (run.memory) details.push(`memory ${run.memory}`);
  const subject = `${run.job} on ${run.engine} (${details.join(', ')})`;
  if ('failure' in run) return `${subject} FAILED: ${run.failure}`;
  const { wallMs, peakBytes } = run.measured;
  return `${subject}: ${duration(wallMs)}${peakBytes ? `, ${bytes(peakBytes)}` : ''}`;
}
