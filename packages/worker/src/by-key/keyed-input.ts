import { Block } from '@tsrdd/records';
import { drain } from '../flow/drain.js';
import type { BatchFlow, Stream, Work } from '../flow/flow.js';
import { TableWriter } from '../output/table-writer.js';
import { Run } from '../spill/run.js';
import { inputOf, type RowInput } from '../table/input.js';
import type { Table } from '../table/table.js';
import type { Claim } from '../task/budget.js';
import type { Scope } from '../task/scope.js';
import { KeySampler } from './key-sampler.js';
import { keyTypeNoters } from './key-types.js';

/** Runs a by-key operator on its inputs. It samples their keys as they are first read, and their types if it has several. */
export function* withKeyedInputs(
  streams: readonly Stream[],
  scope: Scope,
  operator: (inputs: readonly RowInput[]) => BatchFlow,
): BatchFlow {
  const { task } = scope;
  const claims: Claim[] = [];
  const noters = streams.length > 1 ? keyTypeNoters(scope, streams.length) : [];
  try {
    const inputs: RowInput[] = [];
    for (const [side, stream] of streams.entries()) {
      const blocks =
        stream.keyed ?? (yield* stored(stream, scope, claims[claims.push(task.budget.claim()) - 1]));
      inputs.push(watched(inputOf(blocks, task), new KeySampler(task, scope.site, side), noters[side]));
    }
    yield* operator(inputs);
  } finally {
    for (const claim of claims) claim.release();
  }
}

function watched(
  input: RowInput,
  sampler: KeySampler,
  note?: (table: Table, from: number) => void,
): RowInput {
  let watchedBlocks = 0;
  return function* (table) {
    let blocks = 0;
    for (const from of input(table)) {
      if (++blocks > watchedBlocks) {
        watchedBlocks = blocks;
        sampler.note(table, from);
        note?.(table, from);
      }
      yield from;
    }
    sampler.report();
  };
}

/** An input that skipped the shuffle is written to blocks here, so that operators have one way to read. */
function* stored(stream: Stream, scope: Scope, claim: Claim): Work<Iterable<Block>> {
  const { task } = scope;
  const held: Uint8Array[] = [];
  let heldBytes = 0;
  let overflow: Run | undefined;
  const emit = (_bucket: number, block: Uint8Array): void => {
    // Counted twice, to leave the operator as much again.
    if (overflow === undefined && claim.fits(2 * (heldBytes + block.length))) {
      heldBytes += block.length;
      held.push(new Uint8Array(block));
    } else {
      (overflow ??= new Run(task)).append(block);
    }
    claim.fits(heldBytes);
  };
  const writer = new TableWriter(task, { isKeyed: true, emit });
  yield* drain(stream, writer.sink, scope);
  writer.close();
  return {
    *[Symbol.iterator]() {
      for (const bytes of held) yield new Block(bytes, task.codec.classes);
      if (overflow !== undefined) yield* overflow;
    },
  };
}
