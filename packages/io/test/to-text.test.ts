import { hideRecords } from '@tsrdd/api/internal';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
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

test('a value that is refused is not shown while records are hidden', () => {
  const refused = () => toText(Symbol('secret'), 8, 'record.a');
  expect(refused).toThrow('record.a is Symbol(secret)');
  onTestFinished(hideRecords());
  expect(refused).toThrow('record.a is <a hidden symbol>');
});
