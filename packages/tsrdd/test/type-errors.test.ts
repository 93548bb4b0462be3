import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { node, project } from './helpers.js';

const TSC = join(dirname(import.meta.dirname), '../../node_modules/typescript/bin/tsc');

test("TypeScript's errors for common slips say what to write", async () => {
  const start = "import type { RDD } from 'tsrdd';\ndeclare const pairs: RDD<[string, number]>;\n";
  const cwd = project({
    'tsconfig.json': {
      compilerOptions: { strict: true, module: 'nodenext', noEmit: true, skipLibCheck: true },
    },
    'push.ts': `${start}pairs.aggregateByKey([], (all, n) => (all.push(n), all), (a, b) => a.concat(b));`,
    'spread.ts': `${start}pairs.aggregateByKey([], (all, n) => [...all, n], (a, b) => a.concat(b));`,
    'total.ts': `${start}pairs.values().aggregate([], (all, n) => [...all, n], (a, b) => a.concat(b));`,
    'text.ts': `${start}pairs.mapValues(String).statsByKey();`,
    'fine.ts': `${start}const all: number[] = await pairs.values().aggregate<number[]>([], (all, n) => [...all, n], (a, b) => a.concat(b));
      const told: number[] = await pairs.values().aggregate([], (all: number[], n) => [...all, n], (a, b) => a.concat(b));
      const wanted: Promise<number[]> = pairs.values().aggregate([], (all, n) => [...all, n], (a, b) => a.concat(b));
      const none: never[] = await pairs.values().treeAggregate([], (all) => all, (a) => a);`,
    'values.ts': `${start}pairs.values().reduceByKey((a) => a);`,
  });
  const errors = (await node(cwd, [TSC, '--pretty', 'false'])).stdout.trim().split(/\n(?=\S)/);
  const about = (file) => errors.filter((error) => error.startsWith(file)).join('\n');
  expect(about('push.ts')).toContain('Give the empty array a type');
  expect(about('spread.ts')).toContain('Give the empty array a type');
  expect(about('total.ts')).toContain('Give the empty array a type');
  expect(about('text.ts')).toContain('The values must be numbers');
  expect(about('fine.ts')).toBe('');
  expect(about('values.ts')).toContain('Make [key, value] pairs first');
  // TypeScript adds three lines on where two pairs differ.
  expect(errors.filter((error) => error.length > (error.startsWith('text.ts') ? 600 : 450))).toEqual([]);
});
