import { LostOutputError } from '@tsrdd/api/internal';
import { OutputReader, type BlockStore, type Output } from '@tsrdd/backend-kit/blocks';
import type { Holding } from '../wire/messages.js';

interface Selection {
  readonly outputs: readonly Output[];
  /** For peers. Threads make their own. */
  reader?: OutputReader;
}

/** Finds the outputs that a message names. It names them only by task, so it cannot name a path. */
export class HeldOutputs {
  readonly #store: BlockStore;
  readonly #selections = new Map<number, WeakMap<Holding, Selection>>();

  constructor(store: BlockStore) {
    this.#store = store;
  }

  /** The same list for the same `holding`. Throws a `LostOutputError` unless every output is here. */
  outputs(dataset: number, holding: Holding): readonly Output[] {
    return this.#select(dataset, holding).outputs;
  }

  reader(dataset: number, holding: Holding): OutputReader {
    const selection = this.#select(dataset, holding);
    return (selection.reader ??= new OutputReader(this.#store.arena, dataset, selection.outputs));
  }

  release(dataset: number): void {
    this.#selections.delete(dataset);
  }

  #select(dataset: number, holding: Holding): Selection {
    const known = this.#selections.get(dataset) ?? new WeakMap<Holding, Selection>();
    if (known.has(holding)) return known.get(holding)!;
    const outputs = holding.partitions.map((partition, at) => ({
      partition,
      location: this.#store.locationOf(dataset, holding.tasks[at]),
    }));
    const missing = outputs.flatMap(({ partition, location }) => (location === undefined ? partition : []));
    if (missing.length > 0) throw new LostOutputError(dataset, missing);
    this.#selections.set(dataset, known.set(holding, { outputs }));
    return known.get(holding)!;
  }
}
