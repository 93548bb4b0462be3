import { formatOrigin } from '@tsrdd/api/internal';
import type { CallCounts, StepProgress } from '@tsrdd/driver';
import { shortenPaths } from '../format.js';

/** `map (parseOrder) at job.ts:7:4` */
export function describeStep({ origin, name }: StepProgress): string {
  if (origin === undefined) return 'starting tasks: setup, and fetching inputs';
  return shortenPaths(`${origin.operation}${name ? ` (${name})` : ''} at ${origin.callSite}`);
}

function addCalls(a: CallCounts | undefined, b: CallCounts | undefined): CallCounts | undefined {
  if (a === undefined || b === undefined) return a ?? b;
  return {
    limit: b.limit,
    started: a.started + b.started,
    inFlight: a.inFlight + b.inFlight,
    failed: a.failed + b.failed,
    remembered: a.remembered + b.remembered,
    waited: a.waited + b.waited,
  };
}

/** The time and the calls of many tasks, added up for each line of the program. */
export class StepTotals {
  readonly #steps = new Map<string, StepProgress>();

  add(steps: readonly StepProgress[]): void {
    for (const step of steps) {
      const key = step.origin === undefined ? '' : formatOrigin(step.origin);
      const known = this.#steps.get(key);
      this.#steps.set(key, {
        origin: step.origin,
        name: known?.name || step.name,
        time: (known?.time ?? 0) + step.time,
        calls: addCalls(known?.calls, step.calls),
      });
    }
  }

  /** Slowest first. */
  get steps(): StepProgress[] {
    return [...this.#steps.values()].sort((a, b) => b.time - a.time);
  }

  get time(): number {
    return [...this.#steps.values()].reduce((sum, { time }) => sum + time, 0);
  }
}
