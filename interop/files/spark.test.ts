import { expect, test } from 'vitest';
import { exchangeWithSpark } from './exchange.js';

test("Spark and tsrdd read each other's record-compressed SequenceFiles", async () => {
  expect(await exchangeWithSpark('4', ['record'])).toEqual([]);
});

test('so does Spark 3.5, in every layout', async () => {
  expect(await exchangeWithSpark('3.5', ['text', 'block', 'record'])).toEqual([]);
});
