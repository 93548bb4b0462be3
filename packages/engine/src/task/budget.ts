/** Keeps every operator's offsets within 32 bits, however much memory there is. */
const LARGEST_CLAIM = 1.5 * 2 ** 30;

/** What one operator holds in memory. */
export interface Claim {
  /** Records the operator's present size, and says whether it may keep that much. */
  fits(bytes: number): boolean;
  release(): void;
}

/** Shares a task's memory among its operators. */
export class Budget {
  readonly limit: number;
  #held = 0;

  constructor(limit: number) {
    this.limit = limit;
  }

  claim(): Claim {
    let own = 0;
    const fits = (bytes: number): boolean => {
      const others = this.#held - own;
      this.#held = others + (own = bytes);
      // An operator always gets a quarter, so that a full neighbour cannot starve it.
      return bytes <= Math.min(LARGEST_CLAIM, Math.max(this.limit - others, this.limit / 4));
    };
    return { fits, release: () => void fits(0) };
  }
}

const SAMPLED_MEMBERS = 4;

/** Roughly the heap bytes behind `value`, in constant time. */
export function estimateSize(value: unknown, depth = 4): number {
  if (typeof value === 'string') return 24 + value.length;
  if (typeof value !== 'object' || value === null) return 12;
  if (ArrayBuffer.isView(value)) return 128 + value.byteLength;
  if (depth === 0) return 48;
  if (Array.isArray(value)) return 48 + sampled(value, value.length, depth);
  if (value instanceof Map || value instanceof Set)
    return 160 + 16 * value.size + sampled(value, value.size, depth);
  const fields = Object.values(value);
  return 24 + sampled(fields, fields.length, depth, 4 * SAMPLED_MEMBERS);
}

function sampled(members: Iterable<unknown>, count: number, depth: number, limit = SAMPLED_MEMBERS): number {
  let seen = 0;
  let bytes = 0;
  for (const member of members) {
    bytes += estimateSize(member, depth - 1);
    if (++seen === limit) break;
  }
  return seen === 0 ? 0 : (count * bytes) / seen;
}
