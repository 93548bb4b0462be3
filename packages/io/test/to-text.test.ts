import fc from 'fast-check';
import { test } from 'vitest';
import { toText } from '../src/text/to-text.js';

test('a date is written as toISOString gives it, also after another of its day', () => {
  fc.assert(
    fc.property(fc.date({ noInvalidDate: true }), (date) =>
      [date, new Date(0.999_999_999_9 * date.getTime())].every(
        (each) => toText(each, 8) === each.toISOString(),
      ),
    ),
    { seed: 1, numRuns: 2000 },
  );
});
