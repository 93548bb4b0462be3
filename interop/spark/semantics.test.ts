import { expect, test } from 'vitest';
import { BINARY, operationsOf, randomPrograms, UNARY } from './programs.js';
import { compareWithSpark } from './semantics.js';

const seed = 1;
const programs = 400;

compareWithSpark({ seed, programs });

test('the programs use every operation ten times or more', () => {
  const used = randomPrograms(seed, programs).flatMap(operationsOf);
  const rare = Object.keys({ ...UNARY, ...BINARY }).filter(
    (op) => used.filter((one) => one === op).length < 10,
  );
  expect(rare).toEqual([]);
});
