import { createContext, type ContextOptions } from 'tsrdd';
import { onTestFinished } from 'vitest';

/** A context that lasts for the current test. */
export async function contextFor(options: ContextOptions) {
  const sc = await createContext({ workers: 2, ...options });
  onTestFinished(() => sc.stop());
  return sc;
}
