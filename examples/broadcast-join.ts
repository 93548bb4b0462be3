// Joins a large RDD to a small table with no shuffle: the table goes to each worker once.
import { createContext } from 'tsrdd';

const sc = await createContext();
const countries = sc.parallelize([
  [0, 'Brazil'],
  [1, 'India'],
  [2, 'Kenya'],
]);
const orders = sc.range(0, 100_000).map((id) => ({ id, country: id % 4 }));

const names = sc.broadcast(await countries.collectAsMap());
const counts = await orders.map((order) => names.value.get(order.country) ?? 'unknown').countByValue();
names.destroy();

for (const [country, count] of counts) console.log(`${country}: ${count}`);
console.log(`records shuffled: ${sc.metrics().shuffleRecords}`);
await sc.stop();
