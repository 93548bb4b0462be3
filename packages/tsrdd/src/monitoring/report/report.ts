import { statSync } from 'node:fs';
import { basename } from 'node:path';
import type { Context } from '@tsrdd/api';
import type { AllSettings } from '../../config/options.js';
import { History } from '../history/history.js';
import type { Run, RunState } from '../page/run.js';
import { onEnding } from './ending.js';
import type { LivePage } from './live.js';
import { profileText } from './profile.js';
import { ownReportPath, writeReport } from './write.js';

export { History };
export { checkReportPath } from './write.js';

/** Milliseconds between the reports that are written ahead. */
const WRITE_AHEAD = 1000;

/** Shows what `sc` does: on the live page, and at its end in the report and the profile. `history` is its watcher. */
export async function reportOn(
  sc: Context,
  history: History,
  { report, ui, profile, showRecords }: Pick<AllSettings, 'report' | 'ui' | 'profile' | 'showRecords'>,
  backend: string,
): Promise<void> {
  history.listenTo(sc);
  const start = {
    program: basename(process.argv[1] ?? 'node'),
    backend,
    showsRecords: showRecords !== false,
    startTime: Date.now(),
    history,
  };
  const runAs = (state: RunState): Run => ({ ...start, state, time: Date.now(), metrics: sc.metrics() });
  const path = report && ownReportPath(report);
  const page = ui ? await startLivePage(() => runAs({ kind: 'live' })) : undefined;
  // A task on `sync` may never give the thread back, so no listener may stand in the way of a signal.
  const hearsSignals = backend !== 'sync';
  const timer = path && !hearsSignals ? writeAhead(path, () => runAs({ kind: 'unfinished' })) : undefined;
  onEnding(sc, hearsSignals, (state) => {
    const run = runAs(state);
    clearInterval(timer);
    if (path) writeReport(path, run);
    page?.end(run);
    if (profile) console.error(profileText(history.stepTotals));
  });
}

/** Keeps the report nearly up to date, for a process that may end without warning. A device would get every copy. */
function writeAhead(path: string, runSoFar: () => Run): NodeJS.Timeout | undefined {
  if (statSync(path, { throwIfNoEntry: false })?.isFile() === false) return undefined;
  writeReport(path, runSoFar());
  return setInterval(() => writeReport(path, runSoFar()), WRITE_AHEAD).unref();
}

async function startLivePage(runSoFar: () => Run): Promise<LivePage | undefined> {
  try {
    const { serveLivePage } = await import('./live.js');
    const page = await serveLivePage(runSoFar);
    console.error(`tsrdd: watch the jobs at ${page.address}`);
    return page;
  } catch (error) {
    console.error(`tsrdd: the live page did not start: ${(error as Error).message}`);
    return undefined;
  }
}
