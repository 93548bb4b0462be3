import type { AttemptStart, HeavyKey } from '@tsrdd/driver';

export function recordsOf({ inputs }: HeavyKey): number {
  return inputs.reduce((sum, records) => sum + records, 0);
}

/** Each piece of a join reads a range of the left input, and all of the right. */
function ofPieces(a: HeavyKey, b: HeavyKey): HeavyKey {
  const [[leftA = 0, rightA = 0], [leftB = 0, rightB = 0]] = [a.inputs, b.inputs];
  return { ...a, inputs: [leftA + leftB, Math.max(rightA, rightB)], matches: a.matches + b.matches };
}

/** The frequent keys of one stage, as its tasks last told them. */
export class HeavyKeys {
  readonly #byTask = new Map<string, { readonly isPiece: boolean; readonly keys: readonly HeavyKey[] }>();

  set({ partition, piece }: AttemptStart, keys: readonly HeavyKey[]): void {
    if (keys.length > 0) this.#byTask.set(`${partition} ${piece}`, { isPiece: piece !== undefined, keys });
  }

  get all(): HeavyKey[] {
    const [wholes, pieces] = [new Map<string, HeavyKey>(), new Map<string, HeavyKey>()];
    for (const { isPiece, keys } of this.#byTask.values()) {
      for (const key of keys) {
        const id = key.origin.callSite + key.id;
        if (isPiece) pieces.set(id, pieces.has(id) ? ofPieces(pieces.get(id)!, key) : key);
        else wholes.set(id, key);
      }
    }
    // A partition whose pieces were given up runs whole, and reads the same records again.
    for (const [id, key] of pieces)
      if (!wholes.has(id) || recordsOf(wholes.get(id)!) < recordsOf(key)) wholes.set(id, key);
    return [...wholes.values()];
  }
}
