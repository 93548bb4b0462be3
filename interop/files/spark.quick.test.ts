import { expect, test } from 'vitest';
import { exchangeWithSpark, NOT_NATIVE } from './exchange.js';

test("Spark and tsrdd read each other's text and block-compressed SequenceFiles", async () => {
  expect(await exchangeWithSpark('4', ['text', 'block'])).toEqual({
    'text-zstd': NOT_NATIVE,
    'block-zstd': NOT_NATIVE,
  });
});
