// Quantiles from sorted positions, with the arithmetic of NumPy's default method.

/** The ranks, in ascending order, of the numbers that the quantiles of `count` numbers depend on. */
export function ranksFor(probabilities: readonly number[], count: number): number[] {
  const ranks: number[] = [];
  for (const p of probabilities) ranks.push(Math.floor((count - 1) * p), Math.ceil((count - 1) * p));
  const ascends = ranks.every((rank, i) => i === 0 || rank >= ranks[i - 1]);
  return ascends ? ranks : ranks.sort((a, b) => a - b);
}

/** `at` gives the number of each rank that `ranksFor` named. -0 counts as 0, since the two have no fixed order. */
export function interpolate(
  probabilities: readonly number[],
  count: number,
  at: (rank: number) => number,
): number[] {
  return probabilities.map((p) => {
    const position = (count - 1) * p;
    return between(at(Math.floor(position)), at(Math.ceil(position)), position % 1) + 0;
  });
}

function between(low: number, high: number, share: number): number {
  if (low === high) return low;
  const distance = high - low;
  if (distance === Infinity) return low * (1 - share) + high * share;
  return share < 0.5 ? low + distance * share : high - distance * (1 - share);
}
