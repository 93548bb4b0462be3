import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openMemo } from '../src/memo/index.js';
import { fileWith, folderWith, newPath } from './helpers.js';

const CODE = 'c0'.repeat(16);
const HEADER_SIZE = 25;
const VERSION_AT = 8;
const CALLS = [['ant'], ['bee', 'cat'], ['dog']];
const WORDS = CALLS.flat();

function open(path: string, code = CODE) {
  return openMemo({ path, code, services: {} }, { fileSystems: undefined, tempDir: newPath });
}

function keysOf(words: string[]): Buffer {
  return Buffer.concat(words.map((word) => createHash('md5').update(word).digest()));
}

/** Each word is its own result. Gives the size of the folder's first file after each call. */
async function remember(path: string, calls: string[][]): Promise<number[]> {
  const memo = await open(path);
  const ends = calls.map((words) => {
    memo.remember(
      keysOf(words),
      words.map((word) => Buffer.from(word)),
    );
    return bytesIn(path).length;
  });
  await memo.close();
  return ends;
}

function bytesIn(path: string): Buffer {
  return readFileSync(join(path, readdirSync(path)[0]));
}

async function recall(path: string, words = WORDS, code = CODE) {
  const memo = await open(path, code);
  const { values, ...rest } = memo.recall(keysOf(words));
  await memo.close();
  return { found: values.flatMap((value) => (value ? [Buffer.from(value).toString()] : [])), ...rest };
}

const whole = newPath();
const ends = await remember(whole, CALLS);

test('results outlast their run, and are flagged for other code', async () => {
  expect(await recall(whole, [...WORDS, 'eel'])).toEqual({ found: WORDS, hasOlder: false, damage: [] });
  expect(await recall(whole, WORDS, 'd1'.repeat(16))).toEqual({ found: WORDS, hasOlder: true, damage: [] });
});

test('a file that is cut off at any byte loses only its last calls, and the folder takes more', async () => {
  for (let size = 0; size < bytesIn(whole).length; size++) {
    const path = folderWith({ '0.memo': bytesIn(whole).subarray(0, size) });
    const kept = CALLS.filter((_, i) => ends[i] <= size);
    expect(await recall(path), `${size} bytes`).toEqual({ found: kept.flat(), hasOlder: false, damage: [] });
    await remember(path, CALLS.slice(kept.length));
    expect((await recall(path)).found, `${size} bytes`).toEqual(WORDS);
  }
});

test('damage to any byte of a frame loses only that call, with a warning', async () => {
  for (let at = HEADER_SIZE; at < bytesIn(whole).length; at++) {
    const bytes = bytesIn(whole);
    bytes[at] ^= 0x10;
    const hit = ends.findIndex((end) => at < end);
    expect(await recall(folderWith({ 'a.memo': bytes })), `byte ${at}`).toEqual({
      found: CALLS.toSpliced(hit, 1).flat(),
      hasOlder: false,
      damage: [expect.stringContaining('a.memo is damaged')],
    });
  }
});

test('frames that span many reads are found on both sides of a zeroed stretch', async () => {
  const words = ['a', 'b', 'c'].map((letter) => letter.repeat(1_200_000));
  const path = newPath();
  const [firstEnd] = await remember(
    path,
    words.map((word) => [word]),
  );
  const bytes = bytesIn(path).fill(0, firstEnd, firstEnd + 4096);
  const { found, damage } = await recall(folderWith({ 'a.memo': bytes }), words);
  expect([found.map((word) => words.indexOf(word)), damage.length]).toEqual([[0, 2], 1]);
});

test('a later version, and a file in place of the folder, are refused', async () => {
  const later = bytesIn(whole).fill(2, VERSION_AT, VERSION_AT + 1);
  await expect(open(folderWith({ 'a.memo': later }))).rejects.toThrow(/version 2 .* Upgrade/);
  await expect(open(fileWith(''))).rejects.toThrow('must be a folder');
});

// Never regenerate the fixture. The tsrdd package's stored-memo.test.ts checks its keys and values as a job sees them.
test('a folder of version 1 opens', async () => {
  const stored = readFileSync(`${import.meta.dirname}/fixtures/memo-version-1/results.memo`);
  const memo = await open(folderWith({ 'results.memo': stored }), 'ffc6ccb570dde5df02d6f36dad5f731f');
  const keys = ['db9b55a8ac755f79eaa86f30c6532c68', 'dbc1b4c900ffe48d575b5da5c6380401'];
  const { values, ...rest } = memo.recall(Buffer.from(keys.join(''), 'hex'));
  await memo.close();
  expect(rest).toEqual({ hasOlder: false, damage: [] });
  expect(values.map((value) => Buffer.from(value!).toString('hex'))).toEqual([
    '867465787420e9070000000100000000b96958b4',
    '01010000000100000000bb3e5326',
  ]);
});
