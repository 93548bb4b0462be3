import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { createContext } from '../dist/index.js';

const folder = mkdtempSync(join(tmpdir(), 'tsrdd-absent-'));

function put(name, text) {
  mkdirSync(dirname(join(folder, name)), { recursive: true });
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

const ordersFile = put('orders.csv', 'id,country,qty\n1,NO,1\n2,JP,2\n3,NO,3\n');
const namesFile = put('names.csv', 'country,name\nNO,Norway\nJP,Japan\n');
let sc;
beforeAll(async () => void (sc = await createContext({ backend: 'sync', parallelism: 2, optimize: false })));
afterAll(async () => {
  await sc.stop();
  rmSync(folder, { recursive: true });
});

const orders = () => sc.csvFile(ordersFile);
const byCountry = () => orders().keyBy((order) => order.country);
const joined = () => byCountry().join(sc.csvFile(namesFile).keyBy((row) => row.country));
const quantityOf = (order) => order.qyt;
class Order {
  constructor(row) {
    this.country = row.contry;
  }
}
const isNew = false;
const extras = new Map([['NO', { tax: 25 }]]);

async function warningsOf(job) {
  const warnings = [];
  const stop = sc.on('warning', ({ message }) => warnings.push(message));
  const result = await job();
  await result?.collect?.();
  stop();
  return warnings;
}

async function absentIn(job) {
  return (await warningsOf(job)).flatMap(
    (message) => /reads the field ["'](.*?)["']/.exec(message)?.[1] ?? [],
  );
}

test('the warning names the call, the field, the source and the fields that there are', async () => {
  expect(await warningsOf(() => orders().filter((order) => order.contry === 'NO'))).toEqual([
    expect.stringMatching(
      /^filter at .*:\d+ reads the field .contry., which no row of csvFile at .* are .id., .country., .qty.\./,
    ),
  ]);
});

// prettier-ignore
test.each([
  ['qyt', () => orders().map(({ qyt }) => qyt)],
  ['qyt', () => orders().map((order) => quantityOf(order))],
  ['qyt', () => orders().map((order) => ({ ...order, total: order.qyt * 2 })).map((order) => order.qyt)],
  ['totl', () => orders().map((order) => ({ ...order, total: 2 })).cache().map((order) => order.totl + order.total)],
  ['qyt', () => orders().flatMap((order) => (order.id === '1' ? [order, order] : [])).sortBy((order) => order.qyt)],
  ['qyt', () => byCountry().groupByKey().mapValues((all) => all.reduce((sum, order) => sum + order.qyt, 0))],
  ['qyt', () => byCountry().aggregateByKey(0, (sum, order) => sum + order.qyt, (a, b) => a + b)],
  ['qyt', () => byCountry().reduceByKey((a, b) => (b.id > a.id ? b : a)).mapValues((order) => order.qyt)],
  ['qyt', () => byCountry().topByKey(1, (a, b) => a.qyt - b.qyt)],
  ['name', () => joined().map(([, [order, country]]) => order.name + country.name)],
  ['nam', () => joined().map(([, [order, country]]) => ({ ...order, ...country })).map((row) => row.qty + row.name + row.nam)],
  ['idd', () => orders().mapAsync(async (order) => order.idd)],
  ['idd', () => orders().mapPartitions(function* (all) { for (const order of all) yield order.idd; })],
  ['Contry', () => orders().map((order) => order.contry ?? order.Contry)],
  ['Contry', () => orders().map((order) => ('contry' in order ? order.contry : order.Contry))],
  ['qyt', () => orders().map((order) => order.id && order.qyt)],
  ['qyt', () => orders().map((order) => (order.id === '1' ? order.qty : order.qyt))],
  ['qyt', () => orders().map((order) => (isNew ? order.quantity : order.qyt))],
  ['qyt', () => orders().map(({ qyt, ...rest }) => [qyt, rest])],
  ['contry', () => orders().map((order) => new Order(order).country)],
  ['qyt', () => orders().map((order) => { const copy = {}; copy.qty = order.qyt; return copy; })],
  ['qyt', () => orders().top(1, (a, b) => a.qyt - b.qyt)],
])('%s is absent in job %#', async (name, job) => {
  expect(await absentIn(job)).toEqual([name]);
});

// prettier-ignore
test.each([
  () => orders().map((order) => [order.a ?? 0, order.b?.length, order.c?.trim(), order.d || '', !order.e, typeof order.f]),
  () => orders().map((order) => ['a' in order && order.a, order.b ? order.b : 0, order.c === undefined ? 0 : order.c]),
  () => orders().map((order) => (Object.hasOwn(order, 'a') ? order.a : order.hasOwnProperty('b') && order.b)),
  () => orders().map(({ a = 0, b }) => { if (b) return b; return a; }),
  () => orders().map((order) => [order.country ?? order.Country, order.ID || order.id || order.Id]),
  () => orders().map((order) => ('country' in order ? order.country.trim() : order.Country.trim())),
  () => orders().map((order) => { if (order.qty === undefined) return order.Qty; else return order.qty; }),
  () => orders().map(({ password: _password, ...rest }) => rest),
  () => orders().map((order) => [isNew ? order.a : order.id, !isNew ? order.id : order.b, isNew && order.c]),
  () => orders().filter((order) => order.note).map((order) => order.note.trim()),
  () => orders().map((order) => ((order.total = 1), order)).map((order) => order.total),
  () => orders().map((order) => { const copy = { ...order }; copy.total = 1; return copy; }).map((order) => order.total),
  () => orders().filter((order) => (order[order.country] = 1)).map((order) => order.NO),
  () => orders().filter((order) => Object.assign(order, { total: 1 })).map((order) => order.total),
  () => orders().map((order) => ({ ...order, [order.country]: 1 })).map((order) => order.NO),
  () => orders().map((order) => ({ ...order, ...extras.get(order.country) })).map((order) => order.tax),
  () => orders().map((order) => Object.assign({}, order, { total: 1 })).map((order) => order.total),
  () => orders().flatMap((order) => [order, ...extras.values()]).map((order) => order.tax),
  () => orders().union(sc.csvFile(namesFile)).map((row) => row.name + row.qty),
  () => orders().union(sc.parallelize([{ tax: 1 }])).map((row) => row.tax),
  () => byCountry().map((pair) => ((pair[1] = { tax: 1 }), pair)).mapValues((row) => row.tax),
  () => byCountry().reduceByKey((a, b) => ({ ...a, last: b.id })).mapValues((row) => row.last),
  () => sc.csvFile(ordersFile, { pathField: 'file', lineField: 'line' }).map((order) => order.file + order.line),
  () => sc.csvFile(ordersFile, { header: ['a', 'b', 'c'] }).map((row) => row.a + row.toString()),
  () => sc.csvFile(ordersFile, { arrays: true }).map((cells) => cells.length),
  () => sc.csvFile(put('empty.csv', '')).map((row) => row.a),
])('no field is absent in job %#', async (job) => {
  expect(await absentIn(job)).toEqual([]);
});

test('a field of any file, or of a folder, is there', async () => {
  put('days/day=1/a.csv', 'id\n1\n');
  put('days/day=2/a.csv', 'id,late\n2,x\n');
  expect(
    await absentIn(() => sc.csvFile(join(folder, 'days')).map((row) => [row.late, row.day, row.early])),
  ).toEqual(['early']);
});

test('Parquet files name their fields too', async () => {
  const path = join(folder, 'table');
  await orders().saveAsParquetFile(path, { partitionBy: ['country'] });
  expect(await absentIn(() => sc.parquetFile(path).map((row) => [row.qty, row.country, row.qyt]))).toEqual([
    'qyt',
  ]);
});
