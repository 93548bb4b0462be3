import fc from 'fast-check';
import { test } from 'vitest';
import { bytes, kernels } from '../dist/text.js';

/** NaN if the kernel leaves it to JavaScript. Digits stand on both sides, which it must not read. */
function numberOf(text: string): number {
  bytes.write(`${'9'.repeat(16)}${text}${'9'.repeat(16)}`);
  return kernels.number(16, 16 + text.length);
}

test('a plain decimal is read to the very bits that Number gives', () => {
  fc.assert(
    fc.property(fc.stringMatching(/^-?\d{1,7}(\.\d{1,8})?$/), (text) =>
      Object.is(numberOf(text), Number(text)),
    ),
    { seed: 1, numRuns: 5000 },
  );
});

test('other text is read as Number reads it, or left to it', () => {
  const texts = fc.oneof(
    fc.string({ unit: fc.constantFrom(...'0123456789.-+e x/:'.split('')), maxLength: 20, size: 'max' }),
    fc.stringMatching(/^-?\d{0,18}\.?\d{0,18}$/),
  );
  fc.assert(
    fc.property(texts, (text) => Number.isNaN(numberOf(text)) || Object.is(numberOf(text), Number(text))),
    { seed: 1, numRuns: 10_000 },
  );
});

test('a time with a fraction and a zone is read as Date.parse reads it', () => {
  const day = '(1969-12-31|2024-02-29)';
  const clock = String.raw`([01]\d|2[0-3]):[0-5]\d:[0-5]\d(\.\d{1,9})?`;
  const zone = String.raw`(Z|[+-][01]\d(:[0-5]\d)?)`;
  fc.assert(
    fc.property(fc.stringMatching(new RegExp(`^${day}T${clock}${zone}$`)), (text) => {
      bytes.write(`${text}${'9'.repeat(16)}`);
      return kernels.date(0, text.length) === Date.parse(text.replace(/[+-]\d\d$/, '$&:00'));
    }),
    { seed: 1, numRuns: 2000 },
  );
});
