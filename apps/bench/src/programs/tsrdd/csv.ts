import type { Context } from 'tsrdd';
import { countAndSum } from './checksum.js';

export function run(sc: Context, dir: string): Promise<number[]> {
  const totals = sc
    .csvFile(`${dir}/orders.csv`)
    .map((order) => [order.customer, +order.price * +order.quantity + order.note.length])
    .reduceByKey((a, b) => a + b);
  return countAndSum(totals.map(([customer, total]) => customer.length * total));
}
