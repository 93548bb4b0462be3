import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { expectSameAtEveryCut, fileWith, read } from './helpers.js';

const samples = process.env.TSRDD_SAMPLES;

function filesIn(folder: string, extension: string): string[] {
  const names = readdirSync(join(samples!, folder)).filter((name) => name.endsWith(extension));
  expect(names).not.toEqual([]);
  return names.map((name) => join(samples!, folder, name));
}

/** A checkout that converts line endings takes the CRs out of the `_crlf` files, but not out of their answers. */
function asPublished(path: string): string {
  const text = readFileSync(path, 'utf8');
  return path.endsWith('_crlf.csv') && !text.includes('\r') ? fileWith(text.replaceAll('\n', '\r\n')) : path;
}

describe.skipIf(!samples)('files that other software wrote (skipped unless TSRDD_SAMPLES is set)', () => {
  test('csv-spectrum, whole and cut at every offset', async () => {
    for (const path of filesIn('csv-spectrum', '.csv')) {
      const expected = JSON.parse(readFileSync(path.replace(/csv$/, 'json'), 'utf8'));
      expect(await read('csv', asPublished(path)), path).toEqual(expected);
      await expectSameAtEveryCut('csv', asPublished(path), expected);
    }
  });

  test('the JSON of csv-spectrum', async () => {
    for (const path of filesIn('csv-spectrum', '.json'))
      expect(await read('json', path), path).toEqual(JSON.parse(readFileSync(path, 'utf8')));
  });

  test('SequenceFiles, whole and cut at every offset', async () => {
    const expected = [
      ['Alice', 'Practice'],
      ['Bob', 'Hope'],
    ].map((pair) => pair.map((text) => Buffer.from(text)));
    for (const path of filesIn('sequencefile', '.sequencefile')) {
      expect(await read('sequence', path), path).toEqual(expected);
      await expectSameAtEveryCut('sequence', path, expected);
    }
  });
});
