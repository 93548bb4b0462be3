import { createContext } from 'tsrdd';
import { runConformance } from 'tsrdd/conformance';
import { expect, test } from 'vitest';
import { BROKEN, inProcessBackend } from './broken-backends.js';
import { nodeIn, projectWith } from './project.js';

async function failuresOf(options, selection = {}) {
  const { cases } = await runConformance({
    createContext: (settings) => createContext({ ...settings, ...options }),
    level: 'core',
    programs: 0,
    ...selection,
  });
  return cases.filter(({ status }) => status === 'failed');
}

test('the backend that the broken ones are made from passes', async () => {
  expect(await failuresOf({ backend: inProcessBackend() })).toEqual([]);
});

test.each([
  ['merges blocks in arrival order', 'order holds when the first partition finishes last'],
  ['drops a block', 'a shuffle of many blocks keeps every record in order'],
  ['runs a task twice and keeps both results', 'folds in record order, then merges in partition order'],
  [
    'shares state between tasks',
    'each task has its own copy of captured state, and the driver keeps its own',
  ],
  ['passes records through JSON', 'other numbers cross a shuffle, a cache and the way back unchanged'],
])('even the core catches a backend that %s', async (fault, caseName) => {
  const failure = (await failuresOf(BROKEN[fault])).find(({ name }) => name === caseName);
  // A wrong answer, and not some error from the way that the backend was broken.
  expect(failure?.reason).toMatch(/^result.* is .*, but should be /);
});

test('a failing random program shrinks, and is printed as one that runs', async () => {
  const selection = { filter: 'random programs', programs: 50, seed: 7 };
  const [{ reason = '' }] = await failuresOf(BROKEN['runs a task twice and keeps both results'], selection);
  expect(reason).toMatch(/^Program \d+ of seed 7 failed, and shrank [1-9]\d* times/);
  const program = reason.slice(reason.indexOf('import {'));
  expect(program.match(/^const r\d/gm)?.length).toBeLessThanOrEqual(3);

  const { code, stdout, stderr } = await nodeIn(projectWith({ 'failure.mjs': program }), 'failure.mjs');
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  expect(stdout).toMatch(/^\[/);
  expect(stdout).not.toContain('Error');
});
