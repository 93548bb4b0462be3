import { eachLine } from './each-line.js';

export interface Order {
  readonly customer: string;
  readonly price: number;
  readonly quantity: number;
  readonly note: string;
}

export function checksumOf(totals: ReadonlyMap<string, number>): number[] {
  let sum = 0;
  for (const [customer, total] of totals) sum += customer.length * total;
  return [totals.size, sum];
}

export async function run(dir: string): Promise<number[]> {
  const totals = new Map<string, number>();
  await eachLine(`${dir}/orders.jsonl`, (line) => {
    const { customer, price, quantity, note } = JSON.parse(line) as Order;
    totals.set(customer, (totals.get(customer) ?? 0) + price * quantity + note.length);
  });
  return checksumOf(totals);
}
