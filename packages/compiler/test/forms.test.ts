// Forms that must be compiled with no obstacle. The random programs check what they compute.
import { expect, test } from 'vitest';
import { compileLoops, Needs } from '../dist/index.js';
import { closureOf } from './closures.js';

const PRELUDE = `const bounds = [1, 10, 100], desc = (a, b) => b - a`;

async function obstacleIn(body: string): Promise<string | undefined> {
  const source = `(e) => { const v = +e.v, a = [+e.a, +e.b], b = [+e.c, +e.d], s = String(e.s); ${body} }`;
  const { loops, obstacle } = compileLoops({
    input: { format: 'json' },
    steps: [{ kind: 'map', closure: await closureOf(source, PRELUDE) }],
    needs: [Needs.all(''), Needs.all('')],
    consumer: { kind: 'sink' },
  });
  return obstacle ?? (loops[0]?.steps === 1 ? undefined : 'no record gets through');
}

test.each([
  'return [...a, v].sort(desc).slice(0, 2)',
  'return a.concat(b, v).toSorted((x, y) => (x < y ? 1 : x > y ? -1 : 0)).slice(0, 3)',
  'a.push(v); a.sort(desc); a.length = Math.min(a.length, 2); return a',
  'if (v > a[0]) a.unshift(v); while (a.length > 2) a.pop(); return a',
  'const all = v > 0 ? [...a, v] : a; return all.length > 2 ? all.slice(1) : all',
  'let i = 0; while (i < a.length && a[i] >= v) i++; a.splice(i, 0, v); return a.slice(0, 2)',
  'const i = a.findIndex((x) => v > x); if (i >= 0) a.splice(i, 0, v); return [a.at(-1), a.indexOf(v)]',
  'const top = a.map((n) => ({ n, s })); if (v > 0) top.sort((x, y) => y.n - x.n); return top[0].n',
  'return a.map((x, i) => x + b[i]).filter((x) => x > 0).reverse()',
  'a.forEach((x, i) => { a[i] = x + b[i]; }); [a[0], a[1]] = [a[1], a[0]]; return a.reduce((x, y) => x + y)',
  'const [first, ...rest] = [...a, ...b]; return Math.min(first, ...rest)',
  'const x = { sum: v, n: 1 }, y = { sum: 2, n: v }; for (const k in y) x[k] += y[k]; return Object.entries(x)',
  'const x = { a: 0 }; if (v > 0) x.b = v; return { ...x, c: 1 }',
  'const all = Array(256).fill(0); for (let i = 0; i < all.length; i++) all[i] += v; return all',
  'const all = Array.from({ length: 4 }, () => 0); let i = 0; while (i < bounds.length && v > bounds[i]) i++; all[i]++; return all',
  'let n = 0; for (let x = v; x > 1; x /= 2) n++; return n',
  'let sum = 0; for (const item of e.items) { if (item.n < 0) break; sum += item.n; } return sum',
  'let sum = 0; for (let i = 0; i < e.items.length; i++) sum += e.items[i].n; return sum',
  'const t = { n: 0 }; e.items.forEach(({ n }) => { t.n += n; }); return t',
  'return e.items.filter((x) => x.n > v).map((x) => [x.id, x.n])',
  'return e.items.map((x) => ({ n: +x.n })).map((o) => (o.n++, o))',
  'return [e.items.find((x) => x.n > v)?.id, e.items.every((x) => x.n)]',
])('%s', async (body) => {
  expect(await obstacleIn(body)).toBeUndefined();
});

test.each([
  ['const all = []; for (const x of e.items) all.push(x); return all', 'grows or shrinks'],
  ['const x = { v }; [x, { v: 1 }].sort((p, q) => p.v - q.v); return x.v', 'apart from the array'],
  ['let n = 0; return a.sort((x, y) => (n++, x - y))', 'a comparator changes something'],
])('%s is not compiled', async (body, reason) => {
  expect(await obstacleIn(body)).toContain(reason);
});
