import type { Clock } from './clock.js';
import { BackendResource } from './lease.js';
import type { StagePlan } from './stage-plan.js';

/** Milliseconds to wait for an attempt that ignores its cancellation. */
const PATIENCE = 1000;

/**
 * Tells when a stage's last attempt has stopped. The scheduler does not wait for those that it cancels, but on
 * HDFS and S3 a file that one of them starts after the clean-up would be left behind.
 */
export class StageEnd extends BackendResource {
  #onEnd = (): void => {};

  watch(plan: StagePlan): StagePlan {
    return {
      ...plan,
      encode: async () => {
        const code = await plan.encode();
        this.pin();
        return { ...code, leases: [...code.leases, this] };
      },
    };
  }

  wait(clock: Clock): Promise<void> {
    return new Promise((resolve) => {
      const stopWaiting = clock.after(PATIENCE, resolve);
      this.#onEnd = () => {
        stopWaiting();
        resolve();
      };
      this.discard();
    });
  }

  protected free(): void {
    this.#onEnd();
  }
}
