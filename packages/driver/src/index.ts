import type { Backend, Context, Settings } from '@tsrdd/api';
import { contextFor } from '@tsrdd/api/internal';
import type { TableIdentity } from '@tsrdd/io';
import { ContextDriver } from './context/context-driver.js';
import { Engine } from './engine/engine.js';
import { systemClock, type Clock } from './scheduler/clock.js';
import type { Watcher } from './scheduler/watcher.js';

export type { CallCounts, HeavyKey, Progress, StepProgress, Timing } from '@tsrdd/stage';
export type * from './scheduler/watcher.js';
export type { Clock, TableIdentity };

/** What kind of table `path` names. */
export async function identifyTable(path: string, settings: Settings): Promise<TableIdentity> {
  return (await import('@tsrdd/io')).identifyTable(path, settings);
}

/** Starts `backend`, and returns a context that runs its jobs there. */
export async function startContext(
  backend: Backend,
  settings: Settings,
  clock: Clock = systemClock,
  watcher?: Watcher,
): Promise<Context> {
  const engine = new Engine(settings, clock, backend.isLocal?.(settings), watcher);
  const resuming = settings.resume === undefined ? undefined : await import('./resume/resumer.js');
  await engine.scheduler.start(backend);
  return contextFor(new ContextDriver(engine, resuming?.Resumer));
}
