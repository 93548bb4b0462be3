// Joins a day's gzip files of orders with the customers in Postgres. It puts the result in a Parquet table, and upserts
// each country's totals. Running it again for a day, after a failure or with late files, doubles nothing.
//
// DATABASE_URL=postgres://… tsrdd run job.ts 2025-03-01 incoming sales
import { createContext } from 'tsrdd';

const [day, incoming, table] = process.argv.slice(2);
const url = process.env.DATABASE_URL!;
const sc = await createContext();

const countries = sc
  .postgres<{ id: number; country: string }>(url, { table: 'customers' })
  .map((customer) => [customer.id, customer.country]);

const sales = sc
  .csvFile(`${incoming}/${day}/*.csv.gz`, { types: { id: 'integer', customer: 'integer', amount: 'number' } })
  .keyBy((order) => order.customer)
  .leftOuterJoin(countries)
  .map(([, [{ id, customer, amount }, country]]) => ({
    day,
    id,
    customer,
    amount,
    country: country ?? 'unknown',
  }))
  // Both saves then have the same rows, even if a customer moves meanwhile.
  .cache();

await sales.saveAsParquetFile(table, {
  mode: 'replacePartitions',
  partitionBy: ['day'],
  fileSize: '128MB',
  schema: { id: 'int64', customer: 'int32', amount: 'decimal(9,2)', country: 'string' },
});

await sales
  .map((sale) => [sale.country, { orders: 1, revenue: sale.amount }])
  .reduceByKey((a, b) => ({ orders: a.orders + b.orders, revenue: a.revenue + b.revenue }))
  .map(([country, totals]) => ({ day, country, ...totals }))
  .saveToPostgres(url, { table: 'daily_sales', key: ['day', 'country'], round: true });

console.log(`${day}: ${await sales.count()} orders`);
await sc.stop();
