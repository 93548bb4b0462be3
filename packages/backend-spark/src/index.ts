import type { Backend } from '@tsrdd/api';
import { SparkSession } from './session.js';

/**
 * Runs tasks in Node processes beside the executors of an Apache Spark cluster, which schedules them and holds
 * their shuffles and caches. It reads the `spark` section of the settings.
 *
 * @example
 * ```ts no-run
 * const sc = await createContext({ backend: 'spark', spark: { master: 'spark://spark.internal:7077' } });
 * ```
 */
export function sparkBackend(): Backend {
  return {
    name: 'spark',
    capabilities: { containsCrashes: true, interruptsTasks: true },
    start: (context) => SparkSession.start(context),
  };
}
