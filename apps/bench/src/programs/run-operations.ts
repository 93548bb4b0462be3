// Times single operations with the benchmark package: node run-operations.js RECORDS OPTIONS
import Benchmark from 'benchmark';
import { createContext } from 'tsrdd';

/** One line of this program's output. */
export interface OperationFigure {
  readonly operation: string;
  readonly recordsPerSecond: number;
  /** Half the width of the 95% confidence interval, as a fraction. */
  readonly margin: number;
  readonly samples: number;
}

const [count, options] = process.argv.slice(2);
const records = Number(count);
const keys = Math.ceil(records / 10);

const sc = await createContext(JSON.parse(options));
const numbers = sc.range(0, records);
const pairs = numbers.map((n) => [`key${((n * 7919) % records) % keys}`, n]);
const names = sc.range(0, keys).map((n) => [`key${n}`, `name${n}`]);
const cached = pairs.mapValues((n) => n).cache();
const distinctKeys = new Set(await pairs.keys().collect()).size;

/** Each builds its RDD anew, so that no shuffle output is reused, and comes with the count that it must give. */
const OPERATIONS: Record<string, [expected: number, run: () => Promise<number>]> = {
  map: [records, () => numbers.map((n) => n * 2).count()],
  filter: [Math.ceil(records / 2), () => numbers.filter((n) => n % 2 === 0).count()],
  flatMap: [records * 2, () => numbers.flatMap((n) => [n, -n]).count()],
  reduceByKey: [distinctKeys, () => pairs.reduceByKey((a, b) => a + b).count()],
  groupByKey: [distinctKeys, () => pairs.groupByKey().count()],
  join: [records, () => pairs.join(names).count()],
  cogroup: [keys, () => pairs.cogroup(names).count()],
  sortByKey: [records, () => pairs.sortByKey().count()],
  distinct: [distinctKeys, () => pairs.keys().distinct().count()],
  repartition: [records, () => pairs.repartition(16).count()],
  'read from cache': [records, () => cached.filter(([, n]) => n >= 0).count()],
  collect: [records, async () => (await pairs.collect()).length],
};

for (const [operation, [expected, run]] of Object.entries(OPERATIONS)) {
  const checked = async (): Promise<void> => {
    const actual = await run();
    if (actual !== expected) throw new Error(`${operation} gave ${actual} records instead of ${expected}`);
  };
  await checked();
  const { hz, stats } = await sample(checked);
  const figure: OperationFigure = {
    operation,
    recordsPerSecond: hz * records,
    margin: stats.rme / 100,
    samples: stats.sample.length,
  };
  console.log(JSON.stringify(figure));
}
await sc.stop();

function sample(run: () => Promise<void>): Promise<Benchmark> {
  return new Promise((resolve, reject) => {
    const benchmark: Benchmark = new Benchmark({
      defer: true,
      minSamples: 5,
      maxTime: 0.3,
      fn: (deferred: { resolve(): void }) => void run().then(() => deferred.resolve(), reject),
      onComplete: () => resolve(benchmark),
    });
    benchmark.run();
  });
}
