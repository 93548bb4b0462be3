import { Context, RDD } from '@tsrdd/api';
import { expect, test } from 'vitest';
import { fixedCases } from '../src/cases/index.js';
import { titleOf } from '../src/suite.js';

function methodsOf(type) {
  if (type.prototype === undefined) return [];
  const own = Object.getOwnPropertyNames(type.prototype).filter((name) => name !== 'constructor');
  return [...own, ...methodsOf(Object.getPrototypeOf(type))];
}

function hasCase(method) {
  const call = new RegExp(`\\.\\s*${method}\\(`);
  return fixedCases.some(
    (one) => one.operation === method && one.level !== 'full' && !one.needs && call.test(String(one.run)),
  );
}

test('every public method has a case that is filed under it, calls it, and runs on every backend', () => {
  const methods = [...methodsOf(Context), ...methodsOf(RDD)];
  expect(methods).toEqual(
    expect.arrayContaining(['parallelize', 'csvFile', 'map', 'reduceByKey', 'sortByKey', 'sum']),
  );
  expect(methods.filter((method) => !hasCase(method))).toEqual([]);
});

test('no two cases have one title', () => {
  const titles = fixedCases.map(titleOf);
  expect(titles.filter((title, i) => titles.indexOf(title) !== i)).toEqual([]);
});

test('cases need only two shared contexts, and the core only one', () => {
  expect(new Set(fixedCases.map((one) => one.settings)).size).toBe(2);
  expect(fixedCases.filter((one) => one.level === 'core' && one.settings).map(titleOf)).toEqual([]);
});
