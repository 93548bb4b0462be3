import type { Context } from '@tsrdd/api';
import { loadBackend } from './backends/load.js';
import type { ContextOptions } from './config/options.js';
import { resolveChoices, settingsOf } from './config/resolve.js';
import { stopOnInterrupt } from './monitoring/interrupt.js';

/**
 * Starts a backend. `options` override `TSRDD_*` variables, which override the `tsrdd.config` file.
 *
 * @example
 * const local = await createContext({ backend: 'sync', parallelism: 4 });
 * await local.range(0, 100).getNumPartitions(); // => 4
 * await local.stop();
 */
export async function createContext(options?: ContextOptions): Promise<Context> {
  const choices = await resolveChoices(options);
  const { backend: _, progress, report, ui, profile, ...settings } = settingsOf(choices);
  const drawsProgress = progress && process.stderr.isTTY && process.env.TERM !== 'dumb';
  const bar = drawsProgress ? await import('./monitoring/progress.js') : undefined;
  const reports = report || ui || profile ? await import('./monitoring/report/report.js') : undefined;
  if (report) reports?.checkReportPath(report, choices.report.source);

  // In this order, the workers start while the driver loads.
  const backend = await loadBackend(choices.backend, settings);
  const { startContext } = await import('@tsrdd/driver');
  const history = reports && new reports.History(profile ? 'every' : 'sample');
  const sc = await startContext(backend, settings, undefined, history);
  // A listener would never be called while a task loops on this thread, and Ctrl-C would do nothing.
  if (backend.name !== 'sync') stopOnInterrupt(sc);
  bar?.showProgress(sc);
  await reports?.reportOn(sc, history!, { ...settings, report, ui, profile }, backend.name);
  return sc;
}
