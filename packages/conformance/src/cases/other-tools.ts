import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { check, type Case } from '../case.js';
import { same } from '../expect.js';

export const otherToolCases: readonly Case[] = [
  check('csvFile', "reads numbers as Python's tools write them", async ({ sc, tempFolder }) => {
    const path = join(tempFolder(), 'pandas.csv');
    writeFileSync(path, 'count,ratio\n3.0,inf\n,nan\n-120.0,-inf\n7.00,0.5\n999999999999999.0,1\n');
    const rows = sc.csvFile(path, { types: { count: 'integer?', ratio: 'number' } });
    same(await rows.map((row) => row.count).collect(), [3, null, -120, 7, 999_999_999_999_999]);
    same(await rows.map((row) => row.ratio).collect(), [Infinity, NaN, -Infinity, 0.5, 1]);
  }),
  check('csvFile', 'keeps the blank lines of one column with keepEmptyRows', async ({ sc, tempFolder }) => {
    const path = join(tempFolder(), 'scores.csv');
    writeFileSync(path, 'score\n\n4\n\n\n2\n\n');
    const rows = sc.csvFile(path, { types: { score: 'integer?' }, keepEmptyRows: true, minPartitions: 3 });
    same(await rows.map((row) => row.score).collect(), [null, 4, null, null, 2, null]);
  }),
];
