import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { GENERATED } from '../api/generated.js';
import { ROOT } from '../workspace.mjs';

test.each(Object.keys(GENERATED))('%s matches the build', async (path) => {
  const committed = readFileSync(join(ROOT, path), 'utf8');
  expect(await GENERATED[path](), 'If the change is meant, run `npm run api`').toBe(committed);
});
