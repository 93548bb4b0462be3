import type { Context } from 'tsrdd';
import type { Order } from '../plain/jsonl.js';
import { countAndSum } from './checksum.js';

export function run(sc: Context, dir: string): Promise<number[]> {
  const totals = sc
    .jsonFile<Order>(`${dir}/orders.jsonl`)
    .map((order) => [order.customer, order.price * order.quantity + order.note.length])
    .reduceByKey((a, b) => a + b);
  return countAndSum(totals.map(([customer, total]) => customer.length * total));
}
