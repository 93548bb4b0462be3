import { Context, RDD } from 'tsrdd';
import { beforeAll, describe, expect, test } from 'vitest';
import { readApi } from '../api/entries.js';
import { checkSnippets } from '../doc-code/check.js';
import { commentSnippets, pageSnippets, snippetsOfPage, type Snippet } from '../doc-code/snippets.js';

const documented = [...commentSnippets(), ...pageSnippets()];
const broken = [
  { name: 'a wrong value', code: 'await sc.range(0, 3).count(); // => 4', fault: /3 !== 4/ },
  {
    name: 'a wrong value on later lines',
    code: 'const x = [1, 2];\n// => [1,\n//   3]',
    fault: /deep-equal/,
  },
  { name: 'a type error', code: 'sc.range(0, 3).keys();', fault: /TS2684/ },
  { name: 'a failing job', code: 'await sc.emptyRDD().first();', fault: /EMPTY_RDD/ },
  { name: 'a value that is never reached', code: 'if (Date.now() < 0) 1; // => 1', fault: /never reached/ },
  { name: 'a value of no statement', code: 'class A {} // => 1', fault: /follows nothing/ },
  { name: 'prose for a value', code: '1; // => about one', fault: /not a value/ },
];

let faultsOf: (snippet: Snippet) => string;
beforeAll(() => {
  const all: Snippet[] = [...documented, ...broken];
  const faults = checkSnippets(all);
  faultsOf = (snippet) => faults[all.indexOf(snippet)].join('\n');
}, 300_000);

describe('the documented code compiles and gives the values shown', () => {
  for (const snippet of documented) test(snippet.name, () => expect(faultsOf(snippet)).toBe(''));
});

describe('the check refuses', () => {
  for (const snippet of broken) test(snippet.name, () => expect(faultsOf(snippet)).toMatch(snippet.fault));
});

test('only blocks marked ts are programs', () => {
  const page = ['```sh', 'ls', '```', '```ts no-run', 'a', '```', '- item', '  ```ts', '  b', '  ```'];
  expect(snippetsOfPage('page.md', page.join('\n'))).toEqual([{ name: 'page.md:8', code: '  b\n' }]);
});

test('every public function and method has a description and an example', () => {
  const { functions, classes } = readApi();
  const entries = [...functions, ...classes.flatMap(({ methods }) => methods)];
  const lacking = entries.filter(({ description, examples }) => !description || examples.length === 0);
  expect(lacking.map(({ name }) => name)).toEqual([]);

  const callable = [Context, RDD].flatMap(({ prototype }) => Object.getOwnPropertyNames(prototype));
  const names = new Set(['constructor', ...entries.map(({ name }) => name)]);
  expect(callable.filter((name) => !names.has(name))).toEqual([]);
});
