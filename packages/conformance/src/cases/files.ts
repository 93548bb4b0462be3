import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { check, CORE, type Case } from '../case.js';
import { hasPartitions, rejects, same } from '../expect.js';

export const fileCases: readonly Case[] = [
  check(
    'textFile',
    'gives the lines of a folder, file by file in sorted order',
    async ({ sc, tempFolder }) => {
      const folder = tempFolder();
      writeFileSync(join(folder, 'b.txt'), 'three\r\nfour');
      writeFileSync(join(folder, 'a.txt'), 'one\ntwo\n');
      same(await sc.textFile(folder).collect(), ['one', 'two', 'three', 'four']);
    },
    CORE,
  ),
  check(
    'textFile',
    'an empty folder has no partitions, even after reduceByKey',
    async ({ sc, tempFolder }) => {
      const counts = sc
        .textFile(tempFolder())
        .map((line) => [line, 1])
        .reduceByKey((a, b) => a + b);
      await hasPartitions(counts, []);
    },
  ),
  check('textFile', 'a missing file is FILE_NOT_FOUND', async ({ sc, tempFolder }) => {
    await rejects(sc.textFile(join(tempFolder(), 'absent.txt')).count(), 'FILE_NOT_FOUND', 'absent.txt');
  }),
];
