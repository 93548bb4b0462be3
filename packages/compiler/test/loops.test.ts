// The loop that each small program compiles to. `npx vitest run packages/compiler -u` writes loops/ anew.
import { expect, test } from 'vitest';
import { compileFold, compileLoops, Needs, FunctionSummary } from '../dist/index.js';
import { closureOf } from './closures.js';

const TEXT = { format: 'text' };
const JSON_LINES = { format: 'json' };
const CSV = { format: 'csv', types: { price: 'number', units: 'integer?', day: 'date' } };
const MEANS = {
  format: 'pairs',
  types: [
    {
      fields: [
        ['sum', 'number'],
        ['n', 'number'],
      ],
    },
  ],
};
const PARQUET = {
  format: 'columns',
  columns: [
    { name: 'country', holds: 'string', hasNulls: false, isTyped: true },
    { name: 'price', holds: 'number', hasNulls: true, isTyped: true },
    { name: 'day', holds: 'date', hasNulls: false, isTyped: true },
    {
      name: 'user',
      holds: 'object',
      hasNulls: true,
      fields: [{ name: 'age', holds: 'number', hasNulls: true, isTyped: true }],
    },
  ],
};
const stored = (fields: object, mayBeMissing = false) => ({
  samples: [[{ key: 'text', value: { fields: Object.entries(fields) } }, 1]],
  mayBeMissing,
});
const SALES = stored({ price: 'number', day: 'date', tags: 'tagged' });
const JOINED = { format: 'table', arrangement: 'joined', sides: [SALES, stored({ region: 'text' }, true)] };

interface Program {
  readonly input: object;
  /** Each is the name of an operation, a space, and its function. */
  readonly steps: readonly string[];
  readonly into?: 'fold' | 'table';
  /** Declares what the functions capture. */
  readonly prelude?: string;
}

const PROGRAMS: Record<string, Program> = {
  'text-filter': { input: TEXT, steps: [`filter (line) => line.startsWith('ERROR') && line.includes('!')`] },
  'text-split-sum': {
    input: TEXT,
    steps: [`map (line) => line.split(',')`, `map ([country, , price]) => [country, +price]`],
    into: 'fold',
  },
  'text-word-count': {
    input: TEXT,
    steps: [`flatMap (line) => line.split(' ').filter(Boolean)`, 'map (word) => [word, 1]'],
    into: 'fold',
  },
  'text-slices': { input: TEXT, steps: [`map (line) => line.slice(0, line.indexOf(' ')).trim()`] },
  'text-json-parse': {
    input: TEXT,
    steps: ['map (line) => JSON.parse(line)', 'filter (e) => e.ms > 100', 'map (e) => e.user.name'],
  },
  'csv-filter-sum': {
    input: CSV,
    steps: [`filter (row) => row.country !== 'FR'`, 'map (row) => [row.country, row.price]'],
    into: 'fold',
  },
  'csv-mean': {
    input: CSV,
    steps: ['map (row) => [[row.country, row.city], row.price]'],
    into: 'fold',
  },
  'csv-template-key': {
    input: CSV,
    steps: ['map (row) => [`${row.country}|${row.price}`, null]'],
    into: 'fold',
  },
  'csv-helpers': {
    input: CSV,
    prelude: `const since = new Date(0);
      function clamp(x) { if (x < 0) return 0; return x > 100 ? 100 : x; }`,
    steps: ['filter (row) => row.day >= since', 'map (row) => clamp(row.price * (row.units ?? 1))'],
  },
  'csv-shuffle': {
    input: CSV,
    steps: ['map (row) => [row.country, { price: row.price, day: row.day }]'],
    into: 'table',
  },
  'csv-rare-effect': {
    input: CSV,
    steps: [`map (row) => { if (row.price < 0) console.log('refund'); return row.price; }`],
  },
  'json-count': {
    input: JSON_LINES,
    steps: [`filter (e) => e.type === 'click'`, 'map (e) => [e.user.country, 1]'],
    into: 'fold',
  },
  'json-flat-map': { input: JSON_LINES, steps: ['flatMap (e) => e.tags', `filter (tag) => tag !== 'old'`] },
  'text-split-map': {
    input: TEXT,
    steps: [`flatMap (line) => line.split(' ').filter((w) => !stop.has(w)).map((w) => [w, 1])`],
    into: 'fold',
    prelude: `const stop = new Set(['the'])`,
  },
  'csv-sort-numbers': {
    input: CSV,
    steps: ['map (row) => [+row.a, +row.b, row.price].sort((a, b) => b - a).slice(0, 2)'],
  },
  'csv-sort-objects': {
    input: CSV,
    steps: [
      'map (row) => [{ name: row.a, n: row.price }, { name: row.b, n: 1 }].sort((a, b) => a.n - b.n)[0].name',
    ],
  },
  'csv-bounded-list': {
    input: CSV,
    steps: [
      'map ({ price }) => { const top = [9, 1]; if (price > top[0]) top.unshift(price); if (top.length > 2) top.pop(); return top; }',
    ],
  },
  'csv-varying-index': {
    input: CSV,
    steps: ['map (row) => { const counts = Array(3).fill(0); counts[row.price % 3]++; return counts; }'],
  },
  'json-array-callbacks': {
    input: JSON_LINES,
    steps: [
      'filter (e) => e.items.some((item) => item.isGift)',
      'map (e) => e.items.reduce((sum, item) => sum + item.price * item.n, 0)',
    ],
  },
  'json-object-assign': {
    input: JSON_LINES,
    steps: ['map (e) => Object.assign({}, e, { seconds: e.ms / 1000 })', 'map (e) => [e.id, e.seconds]'],
  },
  'csv-assigned-field': {
    input: CSV,
    steps: [
      'map (row) => { row.total = row.price * 2; return row; }',
      'map (row) => [row.country, row.total]',
    ],
    into: 'fold',
  },
  'pairs-mean': { input: MEANS, steps: ['mapValues ({ sum, n }) => sum / n'] },
  'join-product': {
    input: JOINED,
    steps: ['map ([, [sale, user]]) => sale.price * (user?.region.length ?? 1)'],
  },
  'join-shuffle': {
    input: JOINED,
    steps: [`map ([, [sale, user]]) => [user?.region ?? 'none', sale]`],
    into: 'table',
  },
  'group-mean': {
    input: { format: 'table', arrangement: 'group', sides: [SALES] },
    steps: ['mapValues (sales) => sales.reduce((sum, { price }) => sum + price, 0) / sales.length'],
  },
  'group-median': {
    input: { format: 'table', arrangement: 'group', sides: [SALES] },
    steps: ['mapValues (sales) => sales.sort((a, b) => a.price - b.price)[sales.length >> 1].day'],
  },
  'parquet-filter': {
    input: PARQUET,
    steps: ['filter (row) => row.price > 10', 'map (row) => ({ country: row.country, day: row.day })'],
  },
  'parquet-per-entry': {
    input: PARQUET,
    steps: [
      'filter (row) => /^n/.test(row.country.toLowerCase())',
      'map (row) => row.day.getUTCFullYear() - row.user?.age',
    ],
  },
  'parquet-max': {
    input: PARQUET,
    steps: ['map (row) => [row.country, row.price ?? 0]'],
    into: 'fold',
  },
};

const POINT = {
  fields: [
    ['time', 'number'],
    ['place', 'primitive'],
  ],
};

/** Each has the type of its values, its function, and maybe a zero. */
const FOLDS: Record<string, [unknown, string, unknown?]> = {
  'fold-sum': ['number', '(a, b) => a + b'],
  'fold-in-place': [
    'number',
    '(s, v) => { s.min = Math.min(s.min, v); s.n++; return s; }',
    { min: Infinity, n: 0 },
  ],
  'fold-elementwise': [['number', 'number'], '(a, b) => a.map((x, i) => x + b[i])'],
  'fold-latest': [POINT, '(a, b) => (b.time > a.time ? b : a)'],
  'fold-top-two': ['number', '(top, v) => [...top, v].sort((a, b) => b - a).slice(0, 2)', []],
};

async function stepOf(text: string, prelude?: string) {
  const [kind, ...words] = text.split(' ');
  return { kind, closure: await closureOf(words.join(' '), prelude) };
}

function needsBefore({ kind, closure }, after) {
  const summary = new FunctionSummary(closure);
  if (kind === 'filter') return summary.needs(0, new Needs()).add(after);
  if (kind === 'mapValues') return Needs.all('it is a pair');
  return kind === 'map' ? summary.needs(0, after) : summary.needsOfEach(0, after);
}

function expectGolden(name: string, heading: readonly string[], code: string) {
  return expect(`${heading.map((line) => `// ${line}\n`).join('')}${code}\n`).toMatchFileSnapshot(
    `loops/${name}.txt`,
  );
}

test.each(Object.entries(PROGRAMS))('%s', async (name, { input, steps: texts, into = 'sink', prelude }) => {
  const steps = await Promise.all(texts.map((text) => stepOf(text, prelude)));
  const needs = steps.reduceRight(
    (later, step) => [needsBefore(step, later[0]), ...later],
    [Needs.all('it is the result')],
  );
  const { loops, obstacle } = compileLoops({
    input,
    steps,
    needs,
    consumer: { kind: into, valueTypes: [], isKeyed: true },
  });
  expect(loops[0].steps).toBe(steps.length);
  await expectGolden(
    name,
    [...texts, `into ${into}`, ...(obstacle ? [`not compiled: ${obstacle}`] : [])],
    loops[0].code,
  );
});

test.each(Object.entries(FOLDS))('%s', async (name, [valueType, add, zero]) => {
  const rule = { create: zero === undefined ? 'value' : { zero }, add: await closureOf(add) };
  const { stateTypes, loop } = compileFold(rule, [valueType]);
  await expectGolden(name, [add, `states: ${JSON.stringify(stateTypes)}`], loop.code);
});
