import type { Backend, Context, Settings } from '@tsrdd/api';
import { contextFor } from '@tsrdd/api/internal';
import { ContextDriver } from './context/context-driver.js';
import { Engine } from './engine/engine.js';
import { systemClock, type Clock } from './scheduler/clock.js';

export type { Clock };

/** Starts `backend`, and returns a context that runs its jobs there. */
export async function startContext(
  backend: Backend,
  settings: Settings,
  clock: Clock = systemClock,
): Promise<Context> {
  const engine = new Engine(settings, clock, backend.isLocal?.(settings));
  const resuming = settings.resume === undefined ? undefined : await import('./resume/resumer.js');
  await engine.scheduler.start(backend);
  return contextFor(new ContextDriver(engine, resuming?.Resumer));
}
