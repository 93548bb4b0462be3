// Revenue and units by product, in one pass. Instances of the program's own classes travel with their methods.
import { createContext } from 'tsrdd';

class Totals {
  cents = 0;
  units = 0;

  add(cents: number, units: number): this {
    this.cents += cents;
    this.units += units;
    return this;
  }

  toString(): string {
    return `${this.units} sold for $${(this.cents / 100).toFixed(2)}`;
  }
}

const sc = await createContext();
const sales = sc.parallelize([
  { product: 'laptop', cents: 99_999, units: 1 },
  { product: 'mouse', cents: 2999, units: 5 },
  { product: 'laptop', cents: 119_999, units: 2 },
  { product: 'monitor', cents: 24_950, units: 2 },
  { product: 'mouse', cents: 2999, units: 3 },
]);

const byRevenue = sales
  .keyBy((sale) => sale.product)
  // Each key gets its own copy of the zero value, so it is safe to change.
  .aggregateByKey(
    new Totals(),
    (totals, sale) => totals.add(sale.cents * sale.units, sale.units),
    (a, b) => a.add(b.cents, b.units),
  )
  .sortBy(([, totals]) => totals.cents, false);

for await (const [product, totals] of byRevenue) console.log(`${product}: ${totals.toString()}`);
await sc.stop();
