/** Sorting so few numbers is quicker than partitioning them. */
const FEWEST_PARTITIONED = 12;

/**
 * Moves to each of `ranks`, which ascend, the number that a sort would put there. `numbers` has no NaN. It is
 * quickselect, with random pivots so that no order of input makes it slow.
 */
export function select(numbers: Float64Array, ranks: readonly number[]): void {
  selectWithin(numbers, 0, numbers.length, ranks, 0, ranks.length);
}

/** The ranks from `first` up to `last` lie from `from` up to `to`. */
function selectWithin(
  numbers: Float64Array,
  from: number,
  to: number,
  ranks: readonly number[],
  first: number,
  last: number,
): void {
  while (first < last) {
    if (to - from < FEWEST_PARTITIONED) return insertionSort(numbers, from, to);
    const pivot = pivotOf(numbers, from, to);
    const middle = moveLess(numbers, from, to, pivot);
    // If the pivot is the least, its copies are set aside, or equal numbers would never be parted.
    const rest = middle === from ? moveEqual(numbers, from, to, pivot) : middle;
    let split = first;
    while (split < last && ranks[split] < rest) split++;
    if (middle > from) selectWithin(numbers, from, middle, ranks, first, split);
    from = rest;
    first = split;
  }
}

/** The median of three. */
function pivotOf(numbers: Float64Array, from: number, to: number): number {
  const third = Math.floor((to - from) / 3);
  const at = from + Math.floor(Math.random() * third);
  const a = numbers[at];
  const b = numbers[at + third];
  return Math.max(Math.min(a, b), Math.min(Math.max(a, b), numbers[at + 2 * third]));
}

/** Moves the numbers below `pivot` to the front, and returns where they end. It has no branch to mispredict. */
function moveLess(numbers: Float64Array, from: number, to: number, pivot: number): number {
  let end = from;
  for (let i = from; i < to; i++) {
    const number = numbers[i];
    numbers[i] = numbers[end];
    numbers[end] = number;
    end += +(number < pivot);
  }
  return end;
}

function moveEqual(numbers: Float64Array, from: number, to: number, pivot: number): number {
  let end = from;
  for (let i = from; i < to; i++) {
    if (numbers[i] !== pivot) continue;
    numbers[i] = numbers[end];
    numbers[end++] = pivot;
  }
  return end;
}

function insertionSort(numbers: Float64Array, from: number, to: number): void {
  for (let i = from + 1; i < to; i++) {
    const number = numbers[i];
    let place = i;
    for (; place > from && numbers[place - 1] > number; place--) numbers[place] = numbers[place - 1];
    numbers[place] = number;
  }
}
