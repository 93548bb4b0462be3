// The loop that each small program compiles to. `npx vitest run packages/compiler -u` writes loops/ anew.
import { expect, test } from 'vitest';
import { compileScan, Needs, Summary } from '../dist/index.js';
import { closureOf } from './closures.js';

const TEXT = { format: 'text' };
const JSON_LINES = { format: 'json' };
const CSV = { format: 'csv', types: { price: 'number', units: 'integer?', day: 'date' }, hasArrays: false };
const PARQUET = {
  format: 'columns',
  columns: [
    { name: 'country', holds: 'string', hasNulls: false },
    { name: 'price', holds: 'number', hasNulls: true },
    { name: 'day', holds: 'date', hasNulls: false },
  ],
};

interface Program {
  readonly shape: object;
  /** Each is the name of an operation, a space, and its function. */
  readonly steps: readonly string[];
  /** What takes the records, in the same form. */
  readonly into?: string;
  readonly zero?: unknown;
  /** Declares what the functions capture. */
  readonly prelude?: string;
}

const PROGRAMS: Record<string, Program> = {
  'text-filter': { shape: TEXT, steps: [`filter (line) => line.startsWith('ERROR') && line.includes('!')`] },
  'text-split-sum': {
    shape: TEXT,
    steps: [`map (line) => line.split(',')`, `map ([country, , price]) => [country, +price]`],
    into: 'reduce (a, b) => a + b',
  },
  'text-word-count': {
    shape: TEXT,
    steps: [`flatMap (line) => line.split(' ').filter(Boolean)`, 'map (word) => [word, 1]'],
    into: 'reduce (a, b) => a + b',
  },
  'text-slices': { shape: TEXT, steps: [`map (line) => line.slice(0, line.indexOf(' ')).trim()`] },
  'text-json-parse': {
    shape: TEXT,
    steps: ['map (line) => JSON.parse(line)', 'filter (e) => e.ms > 100', 'map (e) => e.user.name'],
  },
  'csv-filter-sum': {
    shape: CSV,
    steps: [`filter (row) => row.country !== 'FR'`, 'map (row) => [row.country, row.price]'],
    into: 'reduce (a, b) => a + b',
  },
  'csv-mean': {
    shape: CSV,
    steps: ['map (row) => [[row.country, row.city], row.price]'],
    into: 'aggregate ({ sum, n }, price) => ({ sum: sum + price, n: n + 1 })',
    zero: { sum: 0, n: 0 },
  },
  'csv-template-key': {
    shape: CSV,
    steps: ['map (row) => [`${row.country}|${row.price}`, null]'],
    into: 'count',
  },
  'csv-helpers': {
    shape: CSV,
    prelude: `const since = new Date(0);
      function clamp(x) { if (x < 0) return 0; return x > 100 ? 100 : x; }`,
    steps: ['filter (row) => row.day >= since', 'map (row) => clamp(row.price * (row.units ?? 1))'],
  },
  'csv-shuffle': {
    shape: CSV,
    steps: ['map (row) => [row.country, { price: row.price, day: row.day }]'],
    into: 'shuffle',
  },
  'csv-rare-effect': {
    shape: CSV,
    steps: [`map (row) => { if (row.price < 0) console.log('refund'); return row.price; }`],
  },
  'json-count': {
    shape: JSON_LINES,
    steps: [`filter (e) => e.type === 'click'`, 'map (e) => [e.user.country, 1]'],
    into: 'reduce (a, b) => a + b',
  },
  'json-flat-map': { shape: JSON_LINES, steps: ['flatMap (e) => e.tags', `filter (tag) => tag !== 'old'`] },
  'text-split-map': {
    shape: TEXT,
    steps: [`flatMap (line) => line.split(' ').filter((w) => !stop.has(w)).map((w) => [w, 1])`],
    into: 'reduce (a, b) => a + b',
    prelude: `const stop = new Set(['the'])`,
  },
  'csv-sort-numbers': {
    shape: CSV,
    steps: ['map (row) => [+row.a, +row.b, row.price].sort((a, b) => b - a).slice(0, 2)'],
  },
  'csv-sort-objects': {
    shape: CSV,
    steps: [
      'map (row) => [{ name: row.a, n: row.price }, { name: row.b, n: 1 }].sort((a, b) => a.n - b.n)[0].name',
    ],
  },
  'csv-bounded-list': {
    shape: CSV,
    steps: [
      'map ({ price }) => { const top = [9, 1]; if (price > top[0]) top.unshift(price); if (top.length > 2) top.pop(); return top; }',
    ],
  },
  'csv-varying-index': {
    shape: CSV,
    steps: ['map (row) => { const counts = Array(3).fill(0); counts[row.price % 3]++; return counts; }'],
  },
  'json-array-callbacks': {
    shape: JSON_LINES,
    steps: [
      'filter (e) => e.items.some((item) => item.isGift)',
      'map (e) => e.items.reduce((sum, item) => sum + item.price * item.n, 0)',
    ],
  },
  'json-object-assign': {
    shape: JSON_LINES,
    steps: ['map (e) => Object.assign({}, e, { seconds: e.ms / 1000 })', 'map (e) => [e.id, e.seconds]'],
  },
  'parquet-filter': {
    shape: PARQUET,
    steps: ['filter (row) => row.price > 10', 'map (row) => ({ country: row.country, day: row.day })'],
  },
  'parquet-max': {
    shape: PARQUET,
    steps: ['map (row) => [row.country, row.price ?? 0]'],
    into: 'reduce (a, b) => Math.max(a, b)',
  },
};

async function operationOf(text: string, prelude?: string) {
  const [kind, ...words] = text.split(' ');
  return { kind, closure: words.length > 0 ? await closureOf(words.join(' '), prelude) : undefined };
}

function needsBefore({ kind, closure }, after) {
  const summary = new Summary(closure);
  if (kind === 'filter') return summary.needs(0, new Needs()).add(after);
  return kind === 'map' ? summary.needs(0, after) : summary.needsOfEach(0, after);
}

test.each(Object.entries(PROGRAMS))('%s', async (name, { shape, steps: texts, into, zero, prelude }) => {
  const steps = await Promise.all(texts.map((text) => operationOf(text, prelude)));
  const needs = steps.reduceRight(
    (later, step) => [needsBefore(step, later[0]), ...later],
    [Needs.all('it is the result')],
  );
  const consumer = { ...(await operationOf(into ?? 'sink', prelude)), zero };
  const { scans, obstacle } = compileScan({ shape, steps, needs, consumer });
  const heading = [...texts, `into ${into ?? 'sink'}`, ...(obstacle ? [`not compiled: ${obstacle}`] : [])];
  expect(scans[0].steps).toBe(steps.length);
  await expect(`${heading.map((line) => `// ${line}\n`).join('')}${scans[0].code}\n`).toMatchFileSnapshot(
    `loops/${name}.txt`,
  );
});
