import type { Context } from '@tsrdd/api';
import { check, type Case } from '../case.js';

/** The case that checks `count` programs, drawn from `seed`, against the model. */
export function randomPrograms(seed: number, count: number): Case {
  const run = async ({ sc }: { sc: Context }): Promise<void> => {
    // Only this case needs fast-check, which is slow to load.
    const { checkPrograms } = await import('./check-programs.js');
    await checkPrograms(sc, seed, count);
  };
  return check('random programs', `${count} from seed ${seed} agree with the model`, run, {
    level: 'core',
    weight: 2 + count / 10,
  });
}
