// Places keys by region. Two RDDs that are partitioned alike join with no shuffle.
import { createContext, Partitioner } from 'tsrdd';

const REGIONS = ['US', 'EU', 'ASIA', 'other'];

class RegionPartitioner extends Partitioner<string> {
  constructor() {
    super(REGIONS.length);
  }

  getPartition(store: string): number {
    const index = REGIONS.indexOf(store.split('-')[0]);
    return index >= 0 ? index : REGIONS.length - 1;
  }
}

const sc = await createContext();
const cities = sc
  .parallelize([
    ['EU-1', 'Lisbon'],
    ['US-1', 'Denver'],
    ['AF-1', 'Accra'],
    ['EU-2', 'Oslo'],
    ['ASIA-1', 'Osaka'],
  ])
  .partitionBy(new RegionPartitioner());
const visitors = sc
  .parallelize([
    ['ASIA-1', 310],
    ['EU-2', 95],
    ['US-1', 220],
    ['EU-1', 140],
    ['AF-1', 180],
  ])
  .partitionBy(new RegionPartitioner());

const regions = await cities
  .join(visitors)
  .map(([, [city, count]]) => `${city} ${count}`)
  .glom()
  .collect();

for (const [index, stores] of regions.entries()) console.log(`${REGIONS[index]}: ${stores.join(', ')}`);
// Five for each partitionBy, and none for the join.
console.log(`records shuffled: ${sc.metrics().shuffleRecords}`);
await sc.stop();
