import { createContext, type Context, type ContextOptions } from 'tsrdd';
import { vi } from 'vitest';
import { installSpark, LOOPBACK_CONF, type SparkLine } from '../harness/index.js';

/** Options for the `spark` backend on loopback. They also need the `env` of `installSpark`. */
export function onSpark({ spark, ...options }: ContextOptions = {}): ContextOptions {
  // Short runs end before the JVM's optimising compiler pays for itself.
  const quickJvm = { 'spark.driver.extraJavaOptions': '-XX:TieredStopAtLevel=1 -XX:+UseSerialGC' };
  const conf = { ...LOOPBACK_CONF, ...quickJvm, ...spark?.conf };
  return { backend: 'spark', workers: 2, ...options, spark: { ...spark, conf } };
}

/** Installs Spark, and points this process and its children at it. */
export async function useSpark(line?: SparkLine): Promise<void> {
  const { env } = await installSpark(line);
  for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value);
}

export async function withSpark(options: ContextOptions, use: (sc: Context) => Promise<void>): Promise<void> {
  const sc = await createContext(onSpark(options));
  try {
    await use(sc);
  } finally {
    await sc.stop();
  }
}
