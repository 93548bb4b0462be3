// eslint-scope is the reference for which names a function takes from outside. It is too slow to load at run time.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { parse } from 'acorn';
import { analyze } from 'eslint-scope';
import { expect, test } from 'vitest';
import { shapeOf } from '../src/source/shape.js';

const require = createRequire(import.meta.url);

const AWKWARD = `
  (a = b, { c = d, [e]: f, ...g }, [h = i, ...j]) => { var b; return { a, c, f, g, h, j, k, l: m }; };
  () => { label: for (const a of b) { for (c in d) continue label; } return a; };
  () => { try { a(); } catch ({ b = c }) { var d = b; } finally { b; d; } };
  () => { switch (a) { case b: let a, c; default: c = d++; } return c; };
  () => { ({ a, b: [c.d], e = f } = g); [h, ...i] = j; k ??= l?.[m]?.n; };
  () => { { function a() {} } return [a, function b() { return b; }, b, tag\`\${c}\`]; };
  () => class A extends B { [c] = d; static e = A; #f = g; static { var h = i; } j(k) { return #f in k && h; } };
  async function* outer() { for await (const a of b) yield* c(a, arguments, outer); }
`;

const sources = {
  'awkward syntax': AWKWARD,
  acorn: readFileSync(require.resolve('acorn'), 'utf8'),
  esbuild: readFileSync(require.resolve('esbuild'), 'utf8'),
};

test.each(Object.entries(sources))('the free names of every function in %s', (_, text) => {
  const options = { ecmaVersion: 2022, sourceType: 'module' } as const;
  const { scopes } = analyze(parse(text, { ...options, ranges: true }), options);
  const namesOf = (list) =>
    [...new Set(list)].filter((name) => name !== 'undefined').sort((a, b) => a.localeCompare(b));
  let compared = 0;
  for (const { type, block, through } of scopes) {
    const source = text.slice(block.start, block.end);
    // A method's node starts at its parameters, and is compared as part of the function around it.
    if (
      type !== 'function' ||
      (block.type !== 'ArrowFunctionExpression' && !/^(async )?function/.test(source))
    )
      continue;
    const outside = through.filter(({ identifier }) => identifier.name !== block.id?.name);
    const { free } = shapeOf(source)!;
    expect(namesOf(free.map(({ name }) => name)), source).toEqual(
      namesOf(outside.map(({ identifier }) => identifier.name)),
    );
    expect(namesOf(free.filter(({ written }) => written).map(({ name }) => name)), source).toEqual(
      namesOf(outside.filter((use) => use.isWrite()).map(({ identifier }) => identifier.name)),
    );
    compared++;
  }
  expect(compared).toBeGreaterThan(7);
});

test('the object of a with statement is no member access', () => {
  const { free } = shapeOf('function () { with (outer) with (this) return 1; }')!;
  expect([...free].map(({ name }) => name)).toEqual(['outer']);
});
