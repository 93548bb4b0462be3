/** Multiples of a base unit by name, largest first. */
export type Units = Readonly<Record<string, number>>;

export const SIZE_UNITS: Units = { TB: 2 ** 40, GB: 2 ** 30, MB: 2 ** 20, KB: 2 ** 10, B: 1 };
export const MILLISECONDS: Units = { h: 3_600_000, m: 60_000, s: 1000, ms: 1 };

/** Reads `1.5GB` or `30 s`, in any case. A bare number is in the base unit. NaN for anything else. */
export function parseQuantity(text: string, units: Units): number {
  const [, amount, unit] = /^(\d+(?:\.\d+)?)\s*([a-z]*)$/.exec(text.trim().toLowerCase()) ?? [];
  if (unit === '') return Number(amount);
  const multiple = Object.entries(units).find(([name]) => name.toLowerCase() === unit)?.[1];
  return Math.round(Number(amount) * (multiple ?? NaN));
}

/** Sizes may also be written as in `256MiB`, or as in Spark's `256m`. */
export function parseSize(text: string): number {
  return parseQuantity(text.replace(/([kmgt])(?:ib)?\s*$/i, '$1B'), SIZE_UNITS);
}

/** The inverse of `parseQuantity`, in the largest unit that is exact. */
export function formatExactly(amount: number, units: Units): string {
  const [name, multiple] = Object.entries(units).find(([, size]) => amount % size === 0) ?? ['', 1];
  return `${amount / multiple}${name}`;
}
