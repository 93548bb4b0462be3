// Compiled, never run: the types of rows of CSV.
import type { Context, RDD } from 'tsrdd';
import { is } from './is.js';

declare const sc: Context;

const orders = sc.csvFile('orders.csv', { types: { qty: 'integer' }, lineField: 'line' });
const order = await orders.first();
is<number>()(order.qty);
is<number>()(order.line);
is<string>()(order.country);
is<number>()((await sc.csvFile('orders.csv', { lineField: 'at', padRows: true }).first()).at);
is<string | null>()((await sc.csvFile('orders.csv', { lineField: 'at', padRows: true }).first()).country);
is<string>()((await sc.csvFile('orders.csv', { lineField: 'at' as string }).first()).at);

// A copy keeps the other columns.
const totals = orders.map((row) => ({ ...row, total: row.qty * 2 }));
is<RDD<number>>()(totals.map((row) => row.total));
is<RDD<number>>()(totals.map((row) => row.qty));
totals.keyBy((row): string => row.country.toLowerCase());
totals.map((row) => ({ ...row, more: 1 })).filter((row) => row.country === 'NO');
orders.map(({ qty, ...rest }) => ({ ...rest, qty: `${qty}` })).map((row) => row.country);
orders.flatMap((row) => (row.qty > 1 ? [{ ...row, total: 1 }] : [])).map((row) => row.country);
orders.map((row) => [row.id, { ...row, total: 1 }]).mapValues((row) => row.country);
orders
  .keyBy((row) => row.id)
  .mapValues((row) => ({ ...row, total: 1 }))
  .mapValues((row) => row.country);
// @ts-expect-error It is no copy.
orders.map((row) => ({ total: row.qty })).map((row) => row.country);

// Records of a copy's type can still be made.
const plain = { qty: 1, line: 1, total: 2 };
totals.union(sc.parallelize([plain]));
totals.keyBy((row) => row.qty).reduceByKey((a, b) => ({ ...a, total: a.total + b.total }));
(await totals.collect()).push(plain);
totals satisfies RDD<typeof plain>;
orders.map((row) => ({ ...row, total: 1 })) satisfies RDD<Record<string, number>>;
sc.csvFile('orders.csv').union(sc.parallelize<Record<string, string>>([{ country: 'NO' }])) satisfies RDD<
  Record<string, string>
>;

interface Order {
  country: string;
  qty: number;
}
is<RDD<Order>>()(sc.csvFile<Order>('orders.csv', { types: { qty: 'integer' } }));
is<RDD<{ country: string }>>()(sc.csvFile<{ country: string }>('orders.csv'));
is<number>()((await sc.csvFile<{ qty: 'integer' }>('orders.csv', { types: { qty: 'integer' } }).first()).qty);
// @ts-expect-error
sc.csvFile<Order>('orders.csv').filter((row) => row.contry === 'NO');
// @ts-expect-error
sc.csvFile('orders.csv', { types: { qty: 'int' } });
