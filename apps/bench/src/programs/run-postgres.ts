// node run-postgres.js JOB URL TABLE PATH: tsrdd's side of the jobs of ../postgres.ts
import { createContext } from 'tsrdd';

interface Order {
  id: number;
  customer: number;
  item: string;
  amount: string;
  placed: Date;
}

const [job, url, table, path] = process.argv.slice(2);
const sc = await createContext({ workers: 2, progress: false });
if (job === 'load') {
  const types = { id: 'integer', customer: 'integer', amount: 'number', placed: 'date' } as const;
  await sc.csvFile(path, { types }).saveToPostgres(url, { table });
} else if (job === 'unload') {
  await sc.postgres(url, { table }).saveAsCsvFile(path);
} else {
  const sum = await sc
    .postgres<Order>(url, { table })
    .map(
      (order) =>
        order.id +
        order.customer +
        order.item.length +
        Math.round(100 * Number(order.amount)) +
        order.placed.getUTCHours(),
    )
    .sum();
  console.log(sum);
}
await sc.stop();
