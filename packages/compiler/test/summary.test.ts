import { expect, test } from 'vitest';
import { Needs, FunctionSummary } from '../dist/index.js';
import { closureOf } from './closures.js';

const PRELUDE = `
  const column = 'price', columns = { tax: 'rate' }, names = ['a', 'b'], seen = new Set(), pattern = /a/, sticky = /a/g;
  let moving = 'a', count = 0;
  const total = (row) => row.price * row.quantity;
  const bump = (state) => { state.n++; };
  const depth = (node) => (node.next ? 1 + depth(node.next) : 0);
  const exported = { total };
  class Sale { constructor(row) { this.price = +row.price; } get double() { return 2 * this.price; } }
  class Taxed extends Sale { constructor(row) { super(row); this.tax = +row.tax; } }
  class Reader { field = 'id'; read(row) { return row[this.field]; } }
  const reader = new Reader()`;

const summaryOf = async (source) => new FunctionSummary(await closureOf(source, PRELUDE));

test.each([
  ['(r) => r.a + r.b.c', 'b.c.* a.*'],
  ['({ a, b: { c } = {} }) => [a, c]', 'b.c.* a.*'],
  ['([, [x]]) => x', '1.0.*'],
  ['(r) => r[column] * r[columns.tax]', 'price.* rate.*'],
  ['(r) => total(r) + exported.total(r.other)', 'price.* quantity.* other.price.* other.quantity.*'],
  ['(r) => (0, exported.total)(r)', 'price.* quantity.*'],
  ['(r) => (r.user && r.user.id != null ? 1 : 0)', 'user.id'],
  ['(r) => { const { user } = r; return user?.name.trim(); }', 'user.name.*'],
  ['(r) => { let sum = 0; for (const item of r.items) sum += item.n; return sum; }', 'items.[].n.*'],
  ['(r) => r.items.map((item) => item.n * r.rate)', 'items.[].n.* rate.*'],
  ['(r) => { const get = () => later.a; const later = r.b; return get(); }', 'b.a.*'],
  ['(r) => new Taxed(r).double', 'price.* tax.*'],
  ['(r) => reader.read(r)', 'id.*'],
  ['(r) => { try { return JSON.parse(r.body); } catch { return r.id; } }', 'body.* id.*'],
  ['() => 1', ''],
  ['(r) => r', '*'],
  ['(r) => ({ ...r, b: 1 }).a', 'a.*'],
  ['(r) => ({ ...r, b: 1 })', '*'],
  ['(r) => Object.keys({ ...r })', '*'],
  ['(r) => Object.assign({}, r, { b: 1 }).a', 'a.*'],
  ['(r) => Object.assign({}, r)', '*'],
  ['({ a, ...rest }) => rest.b', 'b.*'],
  ['({ a, ...rest }) => rest', '*'],
  ['(r) => names.map((name) => r[name])', 'a.* b.*'],
  ['(r) => { for (const name of names) if (r[name]) return 1; }', 'a b'],
  ['(r) => { for (const name of names) { var cell = r[name]; if (cell) break; } return cell; }', '[].*'],
  ['(r) => { names.push("c"); return names.map((name) => r[name]); }', '*'],
  ['(r) => Boolean(r.a)', 'a'],
  ['(r) => { for (const key in r) return key; }', '*'],
  ['(r) => "a" in r', 'a'],
  ['(r) => r.a in r', '*'],
  ['(r) => r[r.key]', 'key.* [].*'],
  ['(r) => { const value = r[moving]; moving = "b"; return value; }', '[].*'],
  ['(r) => { columns.tax = "b"; return r[columns.tax]; }', '*'],
  ['function () { return arguments[0].a; }', '*'],
  ['(r) => r.hasOwnProperty("a")', '*'],
  ['(r) => r.constructor.name', '*'],
  ['(r) => { seen.add(r); }', '*'],
  ['(r) => { throw r; }', '*'],
  ['(r) => r === seen', '*'],
  ['(r) => JSON.stringify(r)', '*'],
  ['(r) => { let alias; alias = r; return alias.a; }', '*'],
  ['(r) => { const box = {}; box.row = r; return box.row.a; }', '*'],
  ['(r) => { const all = [1].map(() => later); const later = r; return all; }', '*'],
  ['(r) => ({ toString: () => r.a }) + ""', 'a.*'],
  ['(r) => () => r.a', 'a.*'],
  ['(r) => { { let r = 0; r++; } return r.a; }', 'a.*'],
  ['(r) => { try { throw 1; } catch (e) { var e = r; return e.a; } }', '*'],
  ['(r) => depth(r)', 'next.*'],
])('%s reads %s', async (source, paths) => {
  expect((await summaryOf(source)).needs(0, Needs.all('')).paths().join(' ')).toBe(paths);
});

test('what is needed of a result is traced to the argument', async () => {
  const wanted = Needs.pair(Needs.all(''), undefined);
  wanted.at(['1', 'row', 'c']).whole = '';
  const summary = await summaryOf('(r) => [r.a, { unused: r.b, row: r }]');
  expect(summary.needs(0, wanted).paths()).toEqual(['a.*', 'c.*']);
  const several = await summaryOf('(r) => (r.ok ? [[r.a, { row: r }]] : [])');
  expect(several.needsOfEach(0, wanted).paths()).toEqual(['ok', 'a.*', 'c.*']);
});

test('the reason for needing everything names the place', async () => {
  const { whole } = (await summaryOf('(r) => JSON.stringify(r)')).needs(0, new Needs());
  expect(whole).toMatch(/^it is passed to JSON.stringify at job.js:\d+$/);
});

test.each([
  ['(a, b) => a + b', ''],
  ['(a, b) => [a[0] + b[0], Math.max(a[1], b[1])]', ''],
  ['(a, b) => ({ ...a, n: a.n + b.n })', ''],
  ['(a, b) => Object.assign({}, a, b)', ''],
  ['(a, b) => { const all = [...a]; all.push(b); return all; }', ''],
  ['(a, b) => (pattern.test(a) ? a : b)', ''],
  ['(a, b) => { a.n += b.n; return a; }', '0'],
  ['(a, b) => { a.push(b); return a; }', '0'],
  ['(a, b) => { bump(b); return a; }', '1'],
  ['(a, b) => { const [x] = [b]; delete x.n; }', '1'],
  ['(a, b) => { let x = a; x = b; x.n = 1; }', '0 1'],
  ['(a, b) => { a.other = b; a.other.n++; }', '0 1'],
  ['(a, b) => { [b].forEach(bump); }', '1'],
  ['(a, b) => a.merge(b)', '0 1 effects'],
  ['(a, b) => Object.assign(a, b)', '0 1 effects'],
  ['(a) => { seen.add(a); }', 'captures'],
  ['(a) => sticky.test(a)', 'captures'],
  ['() => count++', 'captures'],
  ['() => Math.random()', 'effects'],
  ['() => new Date()', 'effects'],
  ['(a) => console.log(a)', '0 effects'],
])('%s changes %s', async (source, changes) => {
  const summary = await summaryOf(source);
  const found = {
    0: summary.mutates(0),
    1: summary.mutates(1),
    captures: summary.mutatesCaptures,
    effects: summary.hasEffects,
  };
  expect(
    Object.keys(found)
      .filter((name) => found[name])
      .join(' '),
  ).toBe(changes);
});
