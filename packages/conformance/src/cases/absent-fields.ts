import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { check, type Case } from '../case.js';
import { holds, same, warningsOf } from '../expect.js';

export const absentFieldCases: readonly Case[] = [
  check(
    'csvFile',
    'warns of a field that no file has, unless it is only tested for',
    async ({ sc, tempFolder }) => {
      const folder = tempFolder();
      writeFileSync(join(folder, 'a.csv'), 'country,qty\nNO,1\n');
      writeFileSync(join(folder, 'b.csv'), 'country,qty\nJP,2\n');
      const orders = sc.csvFile(folder);
      const misspelt = orders.filter((order) => order.contry === 'NO');
      const warnings = await warningsOf(sc, async () => same(await misspelt.count(), 0));
      same(warnings.length, 1);
      holds(
        /^filter at .*contry.*csvFile at .*country/.test(warnings[0]),
        `it names both fields: ${warnings[0]}`,
      );
      same(await warningsOf(sc, () => orders.map((order) => order.note ?? order.country).collect()), []);
    },
  ),
];
