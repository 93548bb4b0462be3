import type { Combiner } from '@tsrdd/api/internal';
import { shapeOfSource } from '@tsrdd/closure';
import type { Copies } from '@tsrdd/stage';
import { analyse } from '../engine/analysis.js';
import type { Engine } from '../engine/engine.js';

const [STATE, VALUE] = [0, 1];

/** The fewest copies that keep a fold from changing an object which records of other keys share. */
export async function copiesFor({ captures }: Engine, combiner: Combiner): Promise<Copies | undefined> {
  if (combiner.kind !== 'reduce' && combiner.kind !== 'aggregate' && combiner.kind !== 'custom')
    return undefined;
  const adder =
    combiner.kind === 'reduce'
      ? combiner.fn
      : combiner.kind === 'custom'
        ? combiner.mergeValue
        : combiner.seqOp;
  // A small job with a fold such as `(a, b) => a + b` need not load the compiler.
  const shape = shapeOfSource(Function.prototype.toString.call(captures.original(adder)));
  if (combiner.kind !== 'custom' && shape?.hasOnlyOperators) return undefined;
  const add = await analyse(captures, adder);
  if (add.mutates(VALUE)) return 'all';
  if (add.mutates(STATE) && add.retains(VALUE)) return 'kept';
  if (combiner.kind === 'aggregate') return undefined;
  if (add.mutates(STATE)) return 'first';
  return combiner.kind === 'custom' && (await analyse(captures, combiner.create)).mutates(0)
    ? 'first'
    : undefined;
}
