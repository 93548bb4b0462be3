// Reads each sensor's values in time order without ever holding a whole group in memory:
// partition by the sensor alone, and sort by sensor and time.
import { createContext, HashPartitioner, Partitioner } from 'tsrdd';

type Key = [sensor: string, time: number];

class BySensor extends Partitioner<Key> {
  readonly sensors = new HashPartitioner(this.numPartitions);

  getPartition([sensor]: Key): number {
    return this.sensors.getPartition(sensor);
  }
}

const sc = await createContext();
const readings = sc.parallelize([
  { sensor: 'cellar', time: 3, degrees: 11 },
  { sensor: 'attic', time: 2, degrees: 24 },
  { sensor: 'cellar', time: 1, degrees: 12 },
  { sensor: 'attic', time: 10, degrees: 19 },
  { sensor: 'attic', time: 1, degrees: 21 },
  { sensor: 'cellar', time: 2, degrees: 14 },
]);

const changes = readings
  .map(({ sensor, time, degrees }): [Key, number] => [[sensor, time], degrees])
  .repartitionAndSortWithinPartitions(new BySensor(2))
  .mapPartitions(function* (sorted) {
    let last: { sensor: string; degrees: number } | undefined;
    for (const [[sensor, time], degrees] of sorted) {
      if (last?.sensor === sensor) yield { sensor, time, change: degrees - last.degrees };
      last = { sensor, degrees };
    }
  });

for await (const { sensor, time, change } of changes) {
  console.log(`${sensor} at ${time}: ${change > 0 ? '+' : ''}${change}`);
}
await sc.stop();
