import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { node, project } from './helpers.js';

const TSC = join(dirname(import.meta.dirname), '../../node_modules/typescript/bin/tsc');

test("TypeScript's errors for two common slips say what to write", async () => {
  const start = "import type { RDD } from 'tsrdd';\ndeclare const pairs: RDD<[string, number]>;\n";
  const cwd = project({
    'tsconfig.json': {
      compilerOptions: { strict: true, module: 'nodenext', noEmit: true, skipLibCheck: true },
    },
    'push.ts': `${start}pairs.aggregateByKey([], (all, n) => (all.push(n), all), (a, b) => a.concat(b));`,
    'spread.ts': `${start}pairs.aggregateByKey([], (all, n) => [...all, n], (a, b) => a.concat(b));`,
    'values.ts': `${start}pairs.values().reduceByKey((a) => a);`,
  });
  const errors = (await node(cwd, [TSC, '--pretty', 'false'])).stdout.trim().split(/\n(?=\S)/);
  const about = (file) => errors.filter((error) => error.startsWith(file)).join('\n');
  expect(about('push.ts')).toContain('Give the empty array a type');
  expect(about('spread.ts')).toContain('Give the empty array a type');
  expect(about('values.ts')).toContain('Make [key, value] pairs first');
  expect(errors.filter((error) => error.length > 450)).toEqual([]);
});
