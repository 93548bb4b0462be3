// What the steps after a shuffle, a cache, a join, a group or a sort can be compiled for.
import type { BatchInput, StoredSide } from '@tsrdd/compiler';
import type { Sample } from '@tsrdd/records';
import type { StageNode } from './stage-node.js';

/** Of the records that a node gives as they were stored. */
function samplesOf({ operator, inputs, storedTypes = new Map() }: StageNode): StoredSide['samples'] {
  if (operator.kind === 'stored')
    return [...storedTypes].map(([json, count]) => [JSON.parse(json) as Sample, count]);
  if (operator.kind === 'concat') return inputs.flatMap(samplesOf);
  // Partial states that have no type cross as a table, and most keys then keep theirs. `number` may be only a guess.
  if (operator.kind === 'combine')
    return operator.merges && (inputs[0].stateTypes ?? []).every((type) => type === 'number')
      ? samplesOf(inputs[0])
      : [];
  const keepsLeft = operator.kind === 'join' && (operator.type === 'anti' || operator.type === 'intersect');
  return keepsLeft || operator.kind === 'sort' ? samplesOf(inputs[0]) : [];
}

/** Undefined unless the node gives batches of tables, and something is known of their rows. */
export function tableInputOf(node: StageNode): BatchInput | undefined {
  const { operator, inputs } = node;
  const own = operator.kind === 'concat' ? [] : samplesOf(node);
  if (own.length > 0) {
    const arrangement = operator.kind === 'stored' && !operator.keyed ? 'record' : 'pair';
    return { format: 'table', arrangement, sides: [{ samples: own }] };
  }
  const sides = inputs.map((input) => ({ samples: samplesOf(input) }));
  if (sides.every(({ samples }) => samples.length === 0)) return undefined;
  if (operator.kind === 'group' || operator.kind === 'cogroup')
    return { format: 'table', arrangement: operator.kind, sides };
  if (operator.kind !== 'join' || operator.type === 'anti' || operator.type === 'intersect') return undefined;
  const { type } = operator;
  const keptWithout = ['right', 'left'];
  return {
    format: 'table',
    arrangement: 'joined',
    sides: sides.map((side, i) => ({ ...side, mayBeMissing: type === 'full' || type === keptWithout[i] })),
  };
}
