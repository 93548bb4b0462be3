import type { Context } from '@tsrdd/api';
import { loadBackend } from './backends/load.js';
import type { ContextOptions } from './config/options.js';
import { resolveChoices, settingsOf } from './config/resolve.js';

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
  const { backend: _, progress: _progress, report: _report, ...settings } = settingsOf(choices);
  const [backend, { startContext }] = await Promise.all([
    loadBackend(choices.backend),
    import('@tsrdd/engine'),
  ]);
  return startContext(backend, settings);
}
