import { expect, test } from 'vitest';
import { exchangeWithSpark, NOT_NATIVE } from './exchange.js';

test("Spark and tsrdd read each other's record-compressed SequenceFiles", async () => {
  expect(await exchangeWithSpark('4', ['record'])).toEqual({ 'record-zstd': NOT_NATIVE });
});

test('so does Spark 3.5, in every layout', async () => {
  expect(await exchangeWithSpark('3.5', ['text', 'block', 'record'])).toEqual({
    'text-zstd': NOT_NATIVE,
    'block-gzip': NOT_NATIVE,
    'block-zstd': NOT_NATIVE,
    'record-gzip': NOT_NATIVE,
    'record-zstd': NOT_NATIVE,
    'block-bzip2': expect.stringContaining('IndexOutOfBounds'),
  });
});
