import { createReadStream } from 'node:fs';
import Papa from 'papaparse';
import { checksumOf } from './jsonl.js';

export async function run(dir: string): Promise<number[]> {
  const totals = new Map<string, number>();
  await new Promise((complete, error) => {
    Papa.parse<Record<string, string>>(createReadStream(`${dir}/orders.csv`, 'utf8'), {
      header: true,
      skipEmptyLines: true,
      chunk({ data }) {
        for (const { customer, price, quantity, note } of data) {
          totals.set(customer, (totals.get(customer) ?? 0) + +price * +quantity + note.length);
        }
      },
      complete,
      error,
    });
  });
  return checksumOf(totals);
}
