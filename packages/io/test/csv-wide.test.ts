// Rows with more cells than are kept of a sampled row.
import { expect, test } from 'vitest';
import { OUTLINED_CELLS } from '../src/csv/scanning.js';
import { fileWith, folderWith, read } from './helpers.js';

const WIDTH = OUTLINED_CELLS + 2;
const NAMES = Array.from({ length: WIDTH }, (_, i) => `c${i}`);
const CELLS = NAMES.map((_, i) => `${i}`);

test('the last columns of a wide table are named, typed and put in order', async () => {
  const folder = folderWith({
    'a.csv': `${NAMES.join()}\n${CELLS.join()}\n`,
    'b.csv': `${NAMES.toReversed().join()}\n"${CELLS.toReversed().join('","')}"\n`,
  });
  const rows = await read('csv', folder, { arrays: true, types: { [NAMES[WIDTH - 1]]: 'integer' } });
  const row = JSON.stringify([...CELLS.slice(0, -1), WIDTH - 1]);
  expect(rows.map((each) => JSON.stringify(each) === row)).toEqual([true, true]);
});

test.each([
  [`${NAMES.join()},c7\n`, 'names two columns "c7"'],
  [`${NAMES.join()}, "x,y"\n`, 'a quoted cell was cut at its delimiter'],
  [`a,b\n"1"${',""'.repeat(WIDTH)}\n`, `line 2: the row has ${WIDTH + 1} cells`],
  [`a,b\n1${','.repeat(WIDTH)}"x"y\n`, 'text after its closing quote'],
])('fault %# is found at the far end of a wide row', async (text, problem) => {
  await expect(read('csv', fileWith(text))).rejects.toThrow(problem);
});

test('an unknown name in types lists only the first columns', async () => {
  const path = fileWith(`${NAMES.slice(0, 500).join()}\n`);
  await expect(read('csv', path, { types: { other: 'number' } })).rejects.toThrow('"c99" and 400 more.');
});
