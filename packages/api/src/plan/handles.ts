// The objects that a context hands out for use as options. Plans hold only their ids.
import { invalidArgument } from '../checks.js';
import type { Origin } from '../events.js';
import { DRIVER_ONLY } from '../markers.js';
import type { Driver } from './driver.js';

/** The method of the context that makes one, and the option that takes it. */
const OPTIONS = { rejects: 'rejects', rateLimit: 'limit' } as const;
type Maker = keyof typeof OPTIONS;

const handles = new WeakMap<object, { driver: Driver; maker: Maker; id: number }>();

export function bindHandle<H extends object>(handle: H, driver: Driver, maker: Maker, id: number): H {
  handles.set(handle, { driver, maker, id });
  Object.defineProperty(handle, DRIVER_ONLY, { value: `the handle from sc.${maker}()` });
  return Object.freeze(handle);
}

export function idOfHandle(driver: Driver, origin: Origin, maker: Maker, given: unknown): number | undefined {
  if (given === undefined) return undefined;
  const handle = handles.get(given as object);
  if (handle?.maker === maker && handle.driver === driver) return handle.id;
  throw invalidArgument(origin, OPTIONS[maker], `a handle from sc.${maker}() of the same context`, given);
}

export function isHandle(value: unknown): boolean {
  return handles.has(value as object);
}
