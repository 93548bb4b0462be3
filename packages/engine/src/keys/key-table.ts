import { writeKey } from '../codec/canonical-key.js';
import type { Codec } from '../codec/codec.js';
import { Encoder } from '../codec/encoder.js';
import { explain } from '../codec/refusal.js';
import { Tag } from '../codec/tags.js';
import { hashBytes, randomSeed } from './hashing.js';
import { IntList } from './int-list.js';

const SHORT_STRING = Tag.shortString;
/** Keys of up to this many bytes stand in their slot, so that finding one costs a single cache miss. */
const INLINE_SIZE = 12;

/**
 * Numbers distinct keys in order of first appearance: open addressing over their canonical bytes.
 *
 * A slot is four words. The last is the key's number plus one. The first three are a short key, padded with
 * zeros; or zero, the hash and the position of a longer one.
 */
export class KeyTable {
  size = 0;
  /** False after `add` if the key cannot be decoded from its canonical bytes. */
  faithful = true;
  #slots: Int32Array;
  #mask: number;
  readonly #seed = randomSeed();
  /** Key `i` is `#keys.bytes` from `#ends[i]` to `#ends[i + 1]`. */
  readonly #keys: Encoder;
  readonly #ends = new IntList();

  /** `expected` keys fit without growing. */
  constructor(codec: Codec, expected = 0) {
    let capacity = 16;
    while (capacity * 5 < expected * 8) capacity *= 2;
    this.#slots = new Int32Array(4 * capacity);
    this.#mask = 4 * capacity - 4;
    this.#keys = new Encoder(codec);
    this.#ends.push(0);
  }

  /** The memory that the keys so far need. */
  get bytesHeld(): number {
    return this.#keys.position + 40 * this.size;
  }

  get keyBytes(): Uint8Array {
    return this.#keys.bytes;
  }

  /** Where key `id` starts in `keyBytes`, and key `id - 1` ends. */
  startOf(id: number): number {
    return this.#ends.items[id];
  }

  /** The number of `key`, which is the former `size` if it is new. */
  add(key: unknown): number {
    if (typeof key !== 'string' || key.length >= INLINE_SIZE) return this.#addEncoding(key);
    const { length } = key;
    let a = SHORT_STRING + length;
    let b = 0;
    let c = 0;
    let seen = 0;
    for (let i = 0; i < length; i++) {
      const unit = key.charCodeAt(i);
      seen |= unit;
      // Shifts count modulo 32.
      const shifted = unit << (8 * i + 8);
      if (i < 3) a |= shifted;
      else if (i < 7) b |= shifted;
      else c |= shifted;
    }
    if (seen > 0xff) return this.#addEncoding(key);
    this.faithful = true;
    return this.#findInline(a, b, c, length + 1, true);
  }

  #addEncoding(key: unknown): number {
    // The key is encoded where it will stand if it is new.
    const keys = this.#keys;
    const start = (keys.recordStart = keys.position);
    try {
      this.faithful = writeKey(keys, key, 1);
    } catch (error) {
      throw explain(error, key, 'key', keys.codec.maxDepth);
    }
    const end = keys.position;
    keys.reserve(INLINE_SIZE);
    keys.position = start;
    return this.find(keys.view, start, end, true);
  }

  /**
   * The number of the key with these canonical bytes, or -1 if it is absent and `insert` is false.
   * `view` must reach 12 bytes past `start`, as a block does.
   */
  find(view: DataView, start: number, end: number, insert: boolean): number {
    const length = end - start;
    if (length > INLINE_SIZE) return this.#findLong(view, start, end, insert);
    const tail = -1 >>> (-8 * length);
    const a = view.getInt32(start, true);
    if (length <= 4) return this.#findInline(a & tail, 0, 0, length, insert);
    const b = view.getInt32(start + 4, true);
    if (length <= 8) return this.#findInline(a, b & tail, 0, length, insert);
    return this.#findInline(a, b, view.getInt32(start + 8, true) & tail, length, insert);
  }

  #hashInline(a: number, b: number, c: number): number {
    let hash = Math.imul(a ^ this.#seed, 0x85ebca6b);
    hash = Math.imul((hash ^ (hash >>> 15)) + b, 0xc2b2ae35);
    hash = Math.imul((hash ^ (hash >>> 15)) + c, 0x9e3779b1);
    hash = Math.imul(hash ^ (hash >>> 15), 0x85ebca6b);
    return hash ^ (hash >>> 14);
  }

  #findInline(a: number, b: number, c: number, length: number, insert: boolean): number {
    const slots = this.#slots;
    const mask = this.#mask;
    for (let at = this.#hashInline(a, b, c) & mask; ; at = (at + 4) & mask) {
      const id = slots[at + 3];
      if (id === 0) return insert ? this.#insertInline(at, a, b, c, length) : -1;
      if (slots[at] === a && slots[at + 1] === b && slots[at + 2] === c) return id - 1;
    }
  }

  #insertInline(at: number, a: number, b: number, c: number, length: number): number {
    const keys = this.#keys;
    const start = (keys.recordStart = keys.position);
    keys.reserve(INLINE_SIZE);
    keys.view.setInt32(start, a, true);
    keys.view.setInt32(start + 4, b, true);
    keys.view.setInt32(start + 8, c, true);
    keys.position = start + length;
    return this.#occupy(at, a, b, c);
  }

  #findLong(view: DataView, start: number, end: number, insert: boolean): number {
    const slots = this.#slots;
    const mask = this.#mask;
    const keys = this.#keys;
    const length = end - start;
    const hash = hashBytes(view, start, end, this.#seed);
    let at = hash & mask;
    for (; slots[at + 3] !== 0; at = (at + 4) & mask) {
      if (slots[at + 1] !== hash || slots[at] !== 0) continue;
      const stored = slots[at + 2];
      // No key is a prefix of another, so the stored length need not be looked up.
      if (stored + length <= keys.position && sameBytes(keys.view, stored, view, start, length)) {
        return slots[at + 3] - 1;
      }
    }
    if (!insert) return -1;
    const position = (keys.recordStart = keys.position);
    if (view !== keys.view) {
      keys.reserve(length);
      const target = keys.view;
      for (let i = 0; i < length - 4; i += 4)
        target.setInt32(position + i, view.getInt32(start + i, true), true);
      target.setInt32(position + length - 4, view.getInt32(end - 4, true), true);
    }
    keys.position = position + length;
    return this.#occupy(at, 0, hash, position);
  }

  #occupy(at: number, a: number, b: number, c: number): number {
    const slots = this.#slots;
    slots[at] = a;
    slots[at + 1] = b;
    slots[at + 2] = c;
    slots[at + 3] = ++this.size;
    this.#ends.push(this.#keys.position);
    if (this.size * 6 > slots.length) this.#grow();
    return this.size - 1;
  }

  #grow(): void {
    const old = this.#slots;
    const slots = (this.#slots = new Int32Array(old.length * (old.length < 2 ** 18 ? 4 : 2)));
    const mask = (this.#mask = slots.length - 4);
    for (let from = 0; from < old.length; from += 4) {
      if (old[from + 3] === 0) continue;
      const a = old[from];
      const b = old[from + 1];
      const c = old[from + 2];
      let at = (a === 0 ? b : this.#hashInline(a, b, c)) & mask;
      while (slots[at + 3] !== 0) at = (at + 4) & mask;
      slots[at] = a;
      slots[at + 1] = b;
      slots[at + 2] = c;
      slots[at + 3] = old[from + 3];
    }
  }
}

/** `length` is at least 4. */
function sameBytes(a: DataView, aStart: number, b: DataView, bStart: number, length: number): boolean {
  const last = length - 4;
  for (let i = 0; i < last; i += 4) {
    if (a.getInt32(aStart + i, true) !== b.getInt32(bStart + i, true)) return false;
  }
  return a.getInt32(aStart + last, true) === b.getInt32(bStart + last, true);
}
