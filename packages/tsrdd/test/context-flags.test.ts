import { expect, test } from 'vitest';
import { node, project, TSRDD } from './helpers.js';

test('a folder as --report is put down to the flag, with no stack', async () => {
  const cwd = project({ 'job.mjs': '' });
  const { status, stderr } = await node(cwd, [TSRDD, 'run', '--report', '.', 'job.mjs']);
  expect([status, stderr]).toEqual([2, expect.stringMatching(/^tsrdd: .* in --report .*folder\.\n$/)]);
});
