import type { Origin, Reject, RejectsOptions } from '@tsrdd/api';
import type { Engine } from '../engine/engine.js';
import type { WatchedRejects } from '../scheduler/watcher.js';

const EXAMPLES = 3;

/** What the page shows of one handle. Its examples are read as the first rejects come, since the store closes before a report is written. */
export function watchedRejects(
  engine: Engine,
  id: number,
  options: RejectsOptions,
  origin: Origin,
): WatchedRejects {
  const count = (): number => engine.rejects.count(id);
  let examples: Reject[] = [];
  const stopListening = engine.monitor.on('stageEnd', () => void readExamples());

  function readExamples(): Reject[] {
    try {
      if (examples.length < Math.min(EXAMPLES, count()))
        examples = engine.decodeRecords<Reject>(engine.rejects.firstBlocks(id, EXAMPLES)).slice(0, EXAMPLES);
    } catch {
      // The page does without. The program gets the error if it reads the records.
    }
    if (examples.length === EXAMPLES) stopListening();
    return examples;
  }
  return { origin, options, count, examples: readExamples };
}
