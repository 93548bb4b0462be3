const SHARD_BITS = 12;
const TAGS = 2 ** 24;
const MOST_LOAD = 0.85;
const GROWTH = 1.4;

/**
 * Finds where the entries of a key may be, in about 11 bytes for each. A key is a digest already: 12 of its bits pick a
 * shard, and 24 more are its tag. A slot is two words, with the tag and 40 bits of position. Shards grow one at a time,
 * so growing never doubles the memory.
 */
export class KeyIndex {
  readonly #shards = Array.from({ length: 2 ** SHARD_BITS }, () => new Uint32Array(0));
  readonly #counts = new Uint32Array(2 ** SHARD_BITS);

  /** The key is in `bytes` at `at`. `position` is never 0. */
  add(bytes: Buffer, at: number, position: number): void {
    const shard = shardOf(bytes, at);
    const slots = this.#shards[shard];
    if (++this.#counts[shard] > (MOST_LOAD * slots.length) / 2) {
      const larger = (this.#shards[shard] = new Uint32Array(2 * Math.ceil(4 + (GROWTH * slots.length) / 2)));
      for (let i = 0; i < slots.length; i += 2) if (isTaken(slots, i)) insert(larger, slots[i], slots[i + 1]);
    }
    insert(this.#shards[shard], tagOf(bytes, at) * 256 + Math.floor(position / 2 ** 32), position >>> 0);
  }

  /** In ascending order. Some may belong to other keys. */
  positionsOf(bytes: Buffer, at: number): number[] {
    const slots = this.#shards[shardOf(bytes, at)];
    const tag = tagOf(bytes, at);
    const positions: number[] = [];
    if (slots.length === 0) return positions;
    for (let i = homeOf(slots, tag); isTaken(slots, i); i = (i + 2) % slots.length)
      if (slots[i] >>> 8 === tag) positions.push((slots[i] & 255) * 2 ** 32 + slots[i + 1]);
    return positions.length > 1 ? positions.sort((a, b) => a - b) : positions;
  }
}

function shardOf(bytes: Buffer, at: number): number {
  return bytes.readUInt16LE(at) >>> (16 - SHARD_BITS);
}

function tagOf(bytes: Buffer, at: number): number {
  return bytes.readUIntLE(at + 2, 3);
}

function homeOf(slots: Uint32Array, tag: number): number {
  return 2 * Math.floor(((tag / TAGS) * slots.length) / 2);
}

function isTaken(slots: Uint32Array, i: number): boolean {
  return slots[i] !== 0 || slots[i + 1] !== 0;
}

function insert(slots: Uint32Array, high: number, low: number): void {
  let i = homeOf(slots, high >>> 8);
  while (isTaken(slots, i)) i = (i + 2) % slots.length;
  slots[i] = high;
  slots[i + 1] = low;
}
