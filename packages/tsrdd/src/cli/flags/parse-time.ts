import { MILLISECONDS, parseQuantity } from '@tsrdd/api/internal';
import { InvalidArgumentError } from 'commander';

/** Reads a flag's time as options write theirs, and gives milliseconds. */
export function parseTime(text: string): number {
  const milliseconds = parseQuantity(text, MILLISECONDS);
  if (milliseconds < 2 ** 31) return milliseconds;
  throw new InvalidArgumentError('It must be a number of milliseconds or a time such as 30s, up to 24 days.');
}
