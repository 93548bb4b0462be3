// Random programs over a file's records, in many styles. Each is the source of a function from an RDD to a result.
import type { Dice } from './dice.js';
import { WORDS, type Part, type Type } from './random-files.js';

/** What the functions may capture. `sc` and `counter`, an accumulator, are given. */
const PRELUDE = `
  const word = 'ab', limit = 3, stop = new Set(['a', 'abc', 1]), rates = new Map([['a', 2], ['b', 0.5]]);
  const config = { word: 'abcd', nested: { limit: 5 }, list: ['a', 'MAIL'] }, table = { a: 1, ab: 2 }, seen = new Set();
  const pattern = /^(\\w)(\\w+)?/, sticky = /a/g, day = new Date('1970-01-01'), shared = { n: 1 };
  const lookup = sc.broadcast(new Map([['a', { n: 7 }], ['ab', { n: 8 }]]));
  const names = ['s', 'a', 'extra'];
  let calls = 0;
  const twice = (x) => x + x;
  function clamp(x, low = 0, high = 100) { if (x < low) return low; else if (x > high) { return high; } return x; }
  const helpers = { twice, clamp, base: 2, scaled(x) { return x * this.base; } };
  const check = (x) => { if (x === 'abcde') throw new RangeError('no ' + x); return x; };
  class Item { unit = 2; constructor(name, n) { this.name = name; this.n = n; } get total() { return this.n * this.unit; }
    is(name) { return this.name === name; } static of(name) { return new Item(name, 1); } }
  class Taxed extends Item { rate = 1.5; constructor(name, n) { super(name, n); this.tax = n * this.rate; } }
  class Meter { #n; constructor(n) { this.#n = n; } read() { return this.#n; } }
  const item = new Item('a', 3), noisy = { get n() { counter.add(1); return 1; } };`;

const NUMBER_FOLDS = [
  '(a, b) => a - b',
  'Math.max',
  '(a, b) => (a < b ? a : b)',
  '(a, b) => (a > 1e6 ? String(a) : a + b * limit)',
  '(a, b) => { if (b === 7) throw new Error(`${a}`); return a / 2 + b; }',
  '(a, b) => { if (b < 0) counter.add(1); return a + b; }',
];
const OBJECT_FOLDS = [
  '(a, b) => ({ n: a.n - b.n, 1: a[1] + b[1] })',
  '(a, b) => { a.n = a.n / 2 + b.n; return a; }',
  '(a, b) => (a.n > b.n ? a : b)',
  '({ n }, b) => (n > 9 ? { n } : { ...b, n: n + b.n })',
];
const LIST_FOLDS = [
  '([n, sum], x) => [n + 1, sum / 2 + x]',
  '(all, x) => { all[0]++; all[1] -= x[0] ?? x; return all; }',
  '(all, x) => { if (all[0] === 3) all.push(x); all[0] += config.nested.limit - 4; return all; }',
];

const COMPARATORS = [
  '(x, y) => y - x',
  '(x, y) => x - y',
  '(x, y) => Math.abs(x) - Math.abs(y)',
  '(x, y) => (x < y ? 1 : x > y ? -1 : 0)',
  // These are not consistent.
  '(x, y) => (x > y ? -1 : 1)',
  '(x, y) => x > y',
  '(x, y) => (Math.abs(x - y) < 3 ? 0 : x - y)',
  '(x, y) => ((x - y) % 3) || 0',
];
/** Each adds the number `v` to the list `top`. ORDER is a comparator. */
const BOUNDED_FOLDS = [
  '(top, v) => [...top, v].sort(ORDER).slice(0, 2)',
  '(top, v) => top.concat(v).toSorted(ORDER).slice(-3)',
  '(top, v) => { top.push(v); top.sort(ORDER); top.length = Math.min(top.length, 2); return top; }',
  '(top, v) => { if (!(v <= top[0])) top.unshift(v); if (top.length > 2) top.pop(); return top; }',
  '(top, v) => { let i = 0; while (i < top.length && top[i] >= v) i++; top.splice(i, 0, v); return top.slice(0, 3); }',
  '(top, v) => { top.push(v); while (top.length > 3) top.shift(); return top; }',
  '(top, v) => [v, ...top.filter((x) => x !== v)].slice(0, 3)',
  '(top, v) => (top.length < 2 ? [...top, v] : [Math.min(...top, v), Math.max(...top, v)])',
];
/** A zero, a function that adds the number `v`, and one that merges. */
const STATE_FOLDS = [
  [
    '[0, 0, 0]',
    '(all, v) => { all[Math.abs(v) % 4 | 0]++; return all; }',
    '(a, b) => a.map((x, i) => x + b[i])',
  ],
  [
    '[0, 0]',
    '(all, v) => all.map((x, i) => x + v * i)',
    '(a, b) => { a.forEach((x, i) => (a[i] = x - b[i])); return a; }',
  ],
  [
    '{ n: 0, 1: 0, sum: -0 }',
    '(s, v) => ({ ...s, n: s.n + 1, sum: s.sum + v })',
    '(a, b) => { for (const k in b) a[k] += b[k] + a.n; return a; }',
  ],
  [
    '{ n: 0, range: { low: Infinity, high: -Infinity }, last: [] }',
    '(s, v) => { s.n++; s.range = { low: Math.min(s.range.low, v), high: Math.max(s.range.high, v) }; if (v > 0) s.last.push(v); if (s.last.length > 2) s.last.shift(); return s; }',
    '(a, b) => ({ ...b, n: a.n + b.n, last: a.last.concat(b.last).slice(-2) })',
  ],
  [
    'null',
    '(s, v) => (s === null || v > s.v ? { v } : s)',
    '(a, b) => (a === null ? b : b !== null && b.v > a.v ? b : a)',
  ],
  [
    'null',
    '(s, v) => (s ? [s[0] + v, s[1] + 1] : [v, 1])',
    '(a, b) => (a && b ? [a[0] + b[0], a[1] + b[1]] : (a ?? b))',
  ],
  [
    '[]',
    '(top, v) => [...top, { v, half: [v / 2] }].sort((x, y) => (ORDER)(x.v, y.v)).slice(0, 2)',
    '(a, b) => a.concat(b).sort((x, y) => y.half[0] - x.half[0]).slice(0, 2)',
  ],
];
const CHOOSING_FOLDS = [
  '(a, b) => (b.time > a.time ? b : a)',
  '(a, b) => (b.time - a.time >= 0 ? b : a)',
  '(a, b) => (a.time.getTime() === b.time.getTime() ? { ...a, n: a.n + b.n } : a.n < b.n ? b : a)',
];

/** Arrays whose length is known while compiling. */
const MADE_LISTS = `[N, N, N].sort(ORDER) ¦ [N, A, N, 0, -0].toSorted(ORDER) ¦ [N, NaN, N].sort(ORDER) ¦ [N].concat([N, N], A).slice(1) ¦ [N, N, N].filter((x) => x > 1)
  ¦ [...(B ? [N] : [N, N]), 1].reverse() ¦ Array(3).fill(N, 1) ¦ Array.from({ length: 3 }, (_, i) => i * N) ¦ Object.values({ b: N, 1: N }) ¦ [N, N, N].slice(N % 3)
  ¦ Object.entries({ b: N, 0: S }).map(([k, v]) => k + v) ¦ (([, ...rest]) => rest)([N, N, A]) ¦ Object.keys((({ b, ...rest }) => rest)({ b: N, c: 1, 2: A }))
  ¦ [[N, S], [N, S], [1, 'a']].sort((p, q) => (ORDER)(p[0], q[0])).map((p) => p[1]) ¦ Object.values(Object.assign({ b: 1 }, B ? { c: N } : null, { b: N }))
  ¦ (() => { const o = { n: N }, all = [o, { n: N }]; if (B) all.sort((p, q) => p.n - q.n); if (B) o.n++; return all.map((p) => p.n); })()
  ¦ (() => { const all = [N, N]; if (B) all.push(N); else if (B) all.shift(); [all[0], all[1]] = [all[1], all[0]]; return all; })()
  ¦ (() => { const all = [1, 2, 3]; all[N % 4] = N; all.splice(N % 2, 1, all[N & 1]); return all; })() ¦ (() => { const all = new Array(2); if (B) all[1] = N; return all; })()
  ¦ (() => { const o = { a: 0, ab: 1 }; o[S] += 2; const all = []; for (const k in o) all.unshift(o[k]); all.length = B ? 1 : 2; return all; })()
  ¦ (() => { let n = 0; return [N, N, N].sort((x, y) => (n++, x - y)).concat(n); })()`;
/** Arrays whose length varies. */
const VARYING_LISTS = `S.split('a') ¦ S.split('-').map(Number) ¦ S.split('b').map((w, i) => w + i) ¦ S.split('-').map((w) => check(w).length) ¦ S.split('a').filter((w) => !stop.has(w))
  ¦ S.split('-').filter(Boolean).map(parseInt) ¦ S.split('b').map((w) => [w, N]).filter(([w]) => w !== 'a').map(([w, n]) => w.length + n) ¦ config.list ¦ ARRAY ¦ ARRAY
  ¦ S.split('a').map((w) => ({ w, n: 1 })).filter((o) => (o.n += o.w.length) > 1).map((o) => o.n) ¦ ARRAY.map((x) => x?.n ?? x) ¦ ARRAY.filter((x, i) => i > 0 || B)`;
/** What is done with either. */
const LIST_USES = `L.length ¦ L[1] ¦ L.join('/') ¦ L.at(-1) ¦ L.indexOf(N) ¦ L.includes(A) ¦ L.some((x) => x > N) ¦ L.every((x) => x !== S) ¦ L.find((x) => B || x > 1) ¦ L.findIndex((x) => x == A)
  ¦ L.reduce((t, x) => t + x, 0) ¦ L.reduce((t, x) => (x > t ? x : t)) ¦ L.reduce((t, x, i) => { t.n += i; t.last = x; return t; }, { n: 0, last: 0 }).last ¦ L.reduce((t, x) => t + (x?.n ?? 1), 0)
  ¦ (() => { let t = 0, u = 1; L.forEach((x) => { [t, u] = [u, t + x]; }); return t; })()
  ¦ (() => { let t = 0; for (const x of L) { if (x === 'a') continue; if (x > 99) break; if (x === 'ab') return x; for (const y of L) t += y === x; } return t; })()
  ¦ (() => { const all = L; let t = ''; for (let i = 0; i < all.length; i++) t += all[i]; return t; })()
  ¦ (() => { let x = Math.abs(N) % 999, n = 0; while (x > 1) { x /= 2; n++; } return n; })()`;

class Writer {
  constructor(
    readonly dice: Dice,
    public parts: readonly Part[],
  ) {}

  part(type: Type): string | undefined {
    const fitting = this.parts.filter(
      (part) => type === 'any' || part.type === type || this.dice.chance(0.03),
    );
    return fitting.length > 0 ? this.dice.pick(fitting).code : undefined;
  }

  /** Fills each S, N, B, L and A of one of `forms` with a string, a number, a truth, a list or anything. */
  fill(depth: number, forms: string): string {
    const fillers = {
      S: 'string',
      N: 'number',
      B: 'truth',
      A: 'any',
      L: 'list',
      ORDER: 'order',
      ARRAY: 'array',
    };
    const form = this.dice.pick(forms.trim().split(/\s+¦\s+/));
    return `(${form.replace(/\b(?:[SNBAL]|ORDER|ARRAY)\b/g, (hole) => this[fillers[hole]](depth - 1))})`;
  }

  order(): string {
    return this.dice.pick(COMPARATORS);
  }

  /** One of the record's own, if it has any. */
  array(depth: number): string {
    const arrays = this.parts.filter(({ type }) => type === 'array');
    return arrays.length > 0 ? this.dice.pick(arrays).code : this.fill(depth, `S.split('a')`);
  }

  list(depth: number): string {
    return this.fill(depth, this.dice.pick([MADE_LISTS, VARYING_LISTS]));
  }

  string(depth: number): string {
    const { dice } = this;
    if (depth <= 0 || dice.chance(0.45))
      return (
        (dice.chance(0.8) && this.part('string')) ||
        dice.pick([JSON.stringify(dice.pick(WORDS)), 'word', 'config.word'])
      );
    return this.fill(
      depth,
      `S.trim() ¦ S.trimStart() ¦ S.trimEnd() ¦ S.slice(1) ¦ S.slice(0, 2) ¦ S.slice(-2, -1) ¦ S.slice(N, N) ¦ S.substring(3, 1)
      ¦ S.substring(N) ¦ S.toUpperCase() ¦ S + S ¦ S + '|' + N ¦ \`\${S}é\${A}\` ¦ \`\${S}-\${S}\` ¦ String(A) ¦ B ? S : S ¦ S || S ¦ twice(S) ¦ check(S)
      ¦ S.split('-')[0] ¦ S[1] ?? '?' ¦ S.replace(/a/g, 'b') ¦ pattern.exec(S)?.[1] ?? '' ¦ [S, N].join(':') ¦ [A, A].join() ¦ config.list.map((x) => x + S).join('') ¦ typeof A ¦ Item.of(S).name
      ¦ (() => { switch (S) { case 'a': return 'x'; case 'b': case 'ab': break; default: return 'y'; } return 'z'; })()`,
    );
  }

  number(depth: number): string {
    const { dice } = this;
    if (depth <= 0 || dice.chance(0.3))
      return (
        (dice.chance(0.7) && (this.part('number') ?? `(+${this.part('any')})`)) ||
        dice.pick(['(0)', '(1)', '(-2.5)', 'limit', 'config.nested.limit'])
      );
    return this.fill(
      depth,
      `+S ¦ +A ¦ Number(S) ¦ Number(A) ¦ parseFloat(S) ¦ parseInt(S, 10) ¦ parseInt(S) ¦ parseInt(A, 16) ¦ S * 1 ¦ N + N ¦ N - A ¦ N * N ¦ N / N
      ¦ N % 3 ¦ N | 0 ¦ -N ¦ S.length ¦ S.indexOf('b') ¦ S.charCodeAt(0) ¦ Math.max(N, S) ¦ Math.round(N) ¦ clamp(N) ¦ (0, helpers.clamp)(N, 1) ¦ helpers.scaled(N)
      ¦ rates.get(S) ?? 0 ¦ table[S] || 0 ¦ lookup.value.get(S)?.n ?? 0 ¦ new Taxed(S, N).total ¦ new Taxed(S, N).tax ¦ new Meter(N).read() ¦ item.total ¦ B ? N : N
      ¦ [N, N].reduce((a, b) => a + b, 0) ¦ (() => { let x = N; if (B) x += N; else x++; return x; })() ¦ (function () { var t = 0; for (var i = 0; i < 3; i++) { if (B) continue; t += N; } return t; })()
      ¦ (() => { const o = { x: N }, p = o; if (B) p.x = N; return o.x; })() ¦ (() => { try { return check(S).length; } catch { return -1; } })()
      ¦ (() => { let t = 0; while (t < limit) t++; return t + N; })() ¦ noisy.n ¦ B ? N : calls++ ¦ B ? N : (counter.add(1), 0)`,
    );
  }

  truth(depth: number): string {
    return this.fill(
      depth,
      `S === S ¦ S !== 'a' ¦ S < S ¦ S >= '1995-03-15' ¦ S <= 'abcd' ¦ 'ab' < S ¦ S > 'é' ¦ N < N ¦ N >= 0 ¦ S < N ¦ A == A ¦ A === A ¦ A < A ¦ A > day
      ¦ A == null ¦ A !== undefined ¦ A === null ¦ A ¦ !A ¦ Boolean(S) ¦ S.startsWith('ab') ¦ S.endsWith('é') ¦ S.includes('b') ¦ S.includes('bc') ¦ stop.has(A) ¦ pattern.test(S)
      ¦ sticky.test(S) ¦ config.list.includes(S) ¦ ['a', 'b'].includes(S) ¦ Number.isNaN(N) ¦ item.is(S) ¦ [S, S].some((x) => x === 'a')
      ¦ (() => { for (const x of config.list) if (x === S) return true; })()${depth > 0 ? ' ¦ B && B ¦ B || B ¦ !B ¦ B && B ¦ B || B ¦ B || !seen.has(S) && seen.add(S)' : ''}`,
    );
  }

  any(depth: number): string {
    const { dice } = this;
    if (depth <= 0 || dice.chance(0.5)) return this.part('any')!;
    return dice.oneOf(
      () => this.string(depth),
      () => this.number(depth),
      () => this.fill(depth, 'B ¦ A ?? A ¦ A && A ¦ B ? null : A ¦ A + A'),
      () => this.fill(depth, LIST_USES),
    );
  }

  /** A function of `r` that returns `body`, in one of several styles. */
  fn(body: string): string {
    return this.dice.pick([
      `(r) => (${body})`,
      `(r) => (${body})`,
      `function (r) { var result = ${body}; return result; }`,
      `((helper) => (record) => helper(record))((r) => (${body}))`,
      `(r) => { if (${this.truth(0)}) counter.add(1); return ${body}; }`,
      `(r) => { const get = () => (${body}); return get(); }`,
    ]);
  }

  /** Code for a new record. The parts are then its own. */
  record(): string {
    const [s, n, a] = [this.string(2), this.number(2), this.any(2)];
    const within = (prefix: string) =>
      this.parts.map(({ code, type }) => ({ code: code.replace(/\br\b/, prefix), type }));
    const typed = (...codes: string[]): Part[] =>
      codes.map((code, i) => ({ code, type: (['string', 'number', 'any'] as const)[i] }));
    const [code, parts] = this.dice.pick<[string, Part[]]>([
      [`[${s}, ${n}, ${a}]`, typed('r[0]', 'r[1]', '(([, , x]) => x)(r)')],
      [`({ s: ${s}, n: ${n}, a: ${a} })`, typed('r.s', '(({ n }) => n)(r)', 'r.a')],
      [`({ ...{ s: ${s} }, inner: { n: ${n} }, shared })`, typed('r.s', 'r.inner.n', 'r.shared.n')],
      [`(${this.truth(1)} ? { s: ${s}, n: ${n} } : null)`, typed('(r?.s ?? "")', '(r ? r.n : 0)', 'r')],
      [`new Item(${s}, ${n})`, typed('r.name', 'r.total', 'r.is("a")')],
      [`({ row: r, s: ${s}, a: ${a} })`, [...within('r.row'), ...typed('r.s')]],
      [`[r, r]`, [...within('r[1]'), { code: '(r[0] === r[1])', type: 'any' }]],
      [`(r.extra = ${n}, r)`, [...this.parts, { code: 'r.extra', type: 'number' }]],
      [`({ ...r, extra: ${n} })`, [...this.parts, { code: 'r.extra', type: 'number' }]],
      [`Object.assign({}, r, { extra: ${n} })`, [...this.parts, { code: 'r.extra', type: 'number' }]],
      [`Object.assign({}, { extra: ${n} }, r)`, [...this.parts, { code: 'r.extra', type: 'number' }]],
      [`Object.assign({}, r)`, [...this.parts, { code: 'r.id', type: 'any' }]],
      [`(r.a = r.n = ${s}, r.b += 1, r)`, [...this.parts]],
      [`({ extra: ${n}, ...r })`, [...this.parts, { code: 'r.extra', type: 'number' }]],
      [`(({ extra, ...rest }) => rest)(r)`, [...this.parts, { code: '("extra" in r)', type: 'any' }]],
      [
        `({ ...r, s: ${s} })`,
        [...this.parts, { code: 'names.map((name) => r[name]).join()', type: 'string' }],
      ],
      [s, typed('r')],
    ]);
    return `${((this.next = parts), code)}`;
  }

  next: readonly Part[] = [];

  step(): string {
    const { dice } = this;
    const making = (write: () => string) => {
      const code = write();
      this.parts = this.next;
      return code;
    };
    return dice.oneOf(
      () => `.filter(${this.fn(this.truth(2))})`,
      () => `.filter(${this.fn(this.truth(1))})`,
      () => making(() => `.map(${this.fn(this.record())})`),
      () => making(() => `.map(${this.fn(this.record())})`),
      () => making(() => `.flatMap(${this.fn(`${this.truth(1)} ? [] : [${this.record()}]`)})`),
      () => making(() => `.keyBy(${this.fn(this.any(1))}).mapValues(${this.fn(this.record())}).values()`),
      () => {
        this.next = [{ code: 'r', type: 'string' }];
        return making(
          () =>
            `.flatMap(${this.fn(this.fill(2, `S.split('-') ¦ S.split('a') ¦ S.split('a').filter(Boolean) ¦ S.split('b').filter((w) => w.length > 0) ¦ S.split(/b/) ¦ [S, S] ¦ S ¦ B ? A : []`))})`,
        );
      },
      () => `.filter(${this.fn(`(r.name = r.c = ${this.string(1)}, ${this.truth(1)})`)})`,
      () => {
        const body = this.fill(
          2,
          `L.map((x) => [x, N]) ¦ S.split('a').map((w) => [w, shared]) ¦ S.split('-').filter((w) => B || w > 3).map((w, i) => [w.trim(), i])`,
        );
        const code = `.flatMap(${this.fn(body)})`;
        this.parts = [
          { code: 'r[0]', type: 'any' },
          { code: 'r[1]', type: 'any' },
        ];
        return code;
      },
      () =>
        dice.pick([
          '.sample(false, 0.7)',
          '.zipWithUniqueId().keys()',
          '.coalesce(1)',
          '.mapPartitions((all) => all)',
        ]),
    );
  }

  /** Reads some fields of records that have crossed a shuffle whole, and then, of the same shuffle, all. */
  afterShuffle(keyed: string): string {
    const read = `(r) => ${this.fill(2, '[A, S] ¦ N ¦ A')}`;
    const [shuffle, reading] = this.dice.pick([
      ['.sortByKey()', `.values().map(${read})`],
      ['.groupByKey()', `.mapValues((all) => all.map(${read}))`],
      [
        '.groupByKey()',
        `.map(([, all]) => { const found = []; for (const x of all) found.push((${read})(x)); return [found, all.length]; })`,
      ],
      [
        '.groupByKey()',
        `.mapValues((all) => (${read})(all.filter((r) => ${this.truth(1)}).sort(() => -1)[all.length >> 1] ?? all[0]))`,
      ],
      ['.groupByKey()', `.mapValues((all) => all.reduce((text, x) => text + (${read})(x), ''))`],
      [`.join(sc.parallelize([['a', 1], ['ab', 2], [1, 3]]))`, `.map(([, [x, n]]) => [(${read})(x), n])`],
      [
        `.join(sc.parallelize([['a', { extra: 1 }], [1, {}]]))`,
        `.map(([, [x, y]]) => ({ ...y, ...x })).map((r) => [r.extra, (${read})(r)])`,
      ],
      [
        `.fullOuterJoin(sc.parallelize([['a', 1], ['none', 2]]))`,
        `.mapValues(([x, n]) => (x ? (${read})(x) : n))`,
      ],
      ['.groupByKey()', `.flatMapValues((all) => all).values().map(${read})`],
      ['.partitionBy(2)', `.aggregateByKey('', (text, x) => text + (${read})(x), (a, b) => a + b)`],
      [`.cogroup(sc.parallelize([['a', 1]]))`, `.flatMap(([, [all]]) => all).map(${read})`],
    ]);
    return `${keyed}${shuffle}.map((x) => x); return (async () => [await result${reading}.collect(), await result.collect()])()`;
  }

  action(): string {
    const key = () =>
      this.fill(
        2,
        'S ¦ S ¦ S ¦ N ¦ A ¦ [S, N] ¦ [A, [S]] ¦ `${S}|${S}` ¦ B ? S : N ¦ JSON.stringify([S, N, S]) ¦ ({ s: S, n: N })',
      );
    const pairs = (value: string) => `.map(${this.fn(`[${key()}, ${this.fill(2, value)}]`)})`;
    const ordered = (code: string) => code.replaceAll('ORDER', () => this.order());
    return this.dice.oneOf(
      () => this.dice.pick(['.collect()', '.collect()', '.count()', '.take(3)', '.distinct().collect()']),
      () => `.map(${this.fn(this.fill(3, '[A, A, S, N]'))}).collect()`,
      () => `.map(${this.fn(this.number(2))}).sum()`,
      () => `.map(${this.fn(this.list(1))}).collect()`,
      () => `.map(${this.fn(this.fill(2, LIST_USES))}).collect()`,
      () =>
        `${pairs('N ¦ N ¦ A')}.aggregateByKey([], ${ordered(this.dice.pick(BOUNDED_FOLDS))}, ${ordered('(a, b) => a.concat(b).sort(ORDER).slice(0, 3)')}).collect()`,
      () =>
        `${pairs('N ¦ N ¦ N ¦ A')}.aggregateByKey(${ordered(this.dice.pick(STATE_FOLDS).join(', '))}).collect()`,
      () =>
        `${pairs('[N] ¦ [N, N]')}.reduceByKey(${ordered('(a, b) => [...a, ...b].sort(ORDER).slice(0, 2)')}).collect()`,
      () =>
        `${pairs('{ time: A, n: N } ¦ { time: new Date(N), n: N, s: S } ¦ { time: r.d, n: N }')}.reduceByKey(${this.dice.pick(CHOOSING_FOLDS)}).collect()`,
      () => `.aggregate('', (all, r) => all + ${this.string(1)}, (a, b) => a + b)`,
      () => `.foreach((r) => counter.add(${this.number(1)} || 0))`,
      () => this.afterShuffle(`.keyBy(${this.fn(key())})`),
      () => this.afterShuffle(`.keyBy(${this.fn(key())})`),
      () => `${pairs('N ¦ N ¦ A')}.reduceByKey(${this.dice.pick(NUMBER_FOLDS)}).collect()`,
      () =>
        `${pairs('{ n: N, 1: N } ¦ { n: N, 1: A } ¦ B ? { n: N, 1: 1 } : { 1: 2, n: 0 }')}.reduceByKey(${this.dice.pick(OBJECT_FOLDS)}).collect()`,
      () =>
        `${pairs('N ¦ S ¦ [N, N] ¦ A')}.aggregateByKey([0, -0], ${this.dice.pick(LIST_FOLDS)}, (a, b) => [a, b].flat()).collect()`,
      () => `${pairs('A ¦ { n: N, s: S, 0: [A] } ¦ [S, N] ¦ S ¦ N')}.groupByKey(3).collect()`,
      () => `${pairs('N ¦ S ¦ A')}.reduceByKey((a, b) => a + b).collect()`,
      () =>
        `${pairs('{ n: N, s: S, one: 1 } ¦ B ? { n: N } : { n: 1, s: A } ¦ B ? shared : { n: N }')}.reduceByKey((a, b) => { a.n += b.n; return a; }).collect()`,
      () =>
        `${pairs('[N, N] ¦ [A, { s: S }]')}.aggregateByKey([], (all, x) => (all.push(x), check(x[0]), all), (a, b) => a.concat(b)).collect()`,
      () =>
        `.keyBy(${this.fn(key())}).aggregateByKey(0, (sum, r) => sum + ${this.number(1)}, (a, b) => a + b).collect()`,
      () =>
        `${pairs('A ¦ { n: N, s: S } ¦ [S, N] ¦ S ¦ N ¦ r')}${this.dice.pick(['.groupByKey().collect()', '.countByKey()', '.sortByKey().collect()', '.collectAsMap()'])}`,
    );
  }
}

function programOf(chain: string): string {
  return `(rdd, sc, counter) => { 'use strict'; ${PRELUDE}\n const result = rdd${chain}; return result; }`;
}

export function randomProgram(dice: Dice, parts: readonly Part[]): string {
  const writer = new Writer(dice, parts);
  return programOf(dice.times(dice.below(3), () => writer.step()).join('\n') + writer.action());
}

/** Returns some parts of each record as they are. */
export function projection(dice: Dice, parts: readonly Part[]): string {
  const codes = parts
    .filter(() => dice.chance(0.5))
    .map(({ code }) => code.replaceAll(/(?<=\w)\.(?=[a-zé])/g, '?.'));
  return programOf(`.map((r) => [${codes.join(', ')}]).collect()`);
}
