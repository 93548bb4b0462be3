import { TsrddError, type Context } from '@tsrdd/api';
import fc from 'fast-check';
import { difference, show } from '../difference.js';
import { Nonconformance } from '../expect.js';
import { ModelFailure } from '../model/actions.js';
import { modelContext } from '../model/context.js';
import { index } from '../model/equality.js';
import { recordsOf, type Pairs, type ModelRdd } from '../model/model-rdd.js';
import { instantiate, print, program, spillingProgram, type Program } from './program.js';

const SHRINKING_MS = 60_000;

/** Rejects with the smallest program that it finds on which `sc` and the model disagree. */
export async function checkPrograms(
  sc: Context,
  seed: number,
  count: number,
  spilling = false,
): Promise<void> {
  let deadline = Infinity;
  const property = fc.asyncProperty(spilling ? spillingProgram : program, async (candidate) => {
    // Once time is up, every smaller candidate passes, which ends the shrinking.
    if (performance.now() > deadline) return;
    const found = await disagreement(candidate, sc);
    if (found === undefined) return;
    deadline = Math.min(deadline, performance.now() + SHRINKING_MS);
    throw new Nonconformance(found);
  });
  const { failed, counterexample, errorInstance, numRuns, numShrinks } = await fc.check(property, {
    seed,
    numRuns: count,
  });
  if (!failed) return;
  const reason = errorInstance instanceof Nonconformance ? errorInstance.message : show(errorInstance);
  const listing = counterexample ? print(counterexample[0]) : '';
  throw new Nonconformance(
    `Program ${numRuns} of seed ${seed} failed, and shrank ${numShrinks} times.\n${reason}\n\n${listing}`,
  );
}

async function disagreement(candidate: Program, sc: Context): Promise<string | undefined> {
  const expected = instantiate(candidate, modelContext(discardIfLarge));
  const actual = instantiate(candidate, sc);
  for (const [i, action] of candidate.actions.entries()) {
    const [ours, theirs] = [await outcomeOf(expected[i]), await outcomeOf(actual[i])];
    if (theirs.error && theirs.error.code !== ours.error?.code)
      return `${action} failed with ${theirs.error.code}: ${theirs.error.message}`;
    if (ours.error && !theirs.error)
      return `${action} gave ${show(theirs.value)}, but should fail with ${ours.error.code}`;
    const found = difference(theirs.value, ours.value);
    if (found) return `${action}: ${found}`;
  }
  return undefined;
}

async function outcomeOf(
  action: () => Promise<unknown>,
): Promise<{ value?: unknown; error?: TsrddError | ModelFailure }> {
  try {
    return { value: await action() };
  } catch (error) {
    if (error instanceof TsrddError || error instanceof ModelFailure) return { error };
    throw error;
  }
}

/** Joins and products multiply sizes. fast-check draws another program in place of a discarded one. */
function discardIfLarge(method: string, input: ModelRdd, [other]: unknown[]): void {
  fc.pre(input.partitions.length <= 40 && spend(input.partitions, 60_000) >= 0);
  if (method !== 'cartesian' && !/join/i.test(method)) return;
  const rights = recordsOf(other as Pairs);
  const matchesOf = method === 'cartesian' ? (): unknown[] => rights : index(rights);
  fc.pre(recordsOf(input as Pairs).reduce((total, [key]) => total + matchesOf(key).length, 0) <= 10_000);
}

/** What is left of `budget` after one for each value, nested ones included. */
function spend(value: unknown, budget: number): number {
  let left = budget - 1;
  if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value)) return left;
  for (const part of Array.isArray(value) ? value : Object.values(value)) {
    if (left < 0) break;
    left = spend(part, left);
  }
  return left;
}
