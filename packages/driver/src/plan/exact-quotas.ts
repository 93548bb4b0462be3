import type { Origin } from '@tsrdd/api';
import { KeyMap, type EncodedValue } from '@tsrdd/api/internal';
import { DRIVER, fractionOf, Random, type Quota } from '@tsrdd/stage';
import type { Engine } from '../engine/engine.js';
import { callUser } from '../engine/user-errors.js';
import type { Job } from '../scheduler/job.js';
import { storeIfAsync } from './async-once.js';
import { probe } from './probe.js';
import { Vertex } from './vertex.js';

interface ExactSample {
  readonly withReplacement: boolean;
  readonly fractions: EncodedValue;
  readonly seed: number;
}

/** For `sampleByKeyExact`: counts each key, and shares its sample among the partitions. */
export async function exactQuotas(
  engine: Engine,
  job: Job,
  input: Vertex,
  { withReplacement, fractions, seed }: ExactSample,
  origin: Origin,
): Promise<(partition: number) => EncodedValue> {
  storeIfAsync(engine, job, input);
  const operator = { kind: 'combine', combiner: { kind: 'count' }, merges: false, site: { origin } } as const;
  const counts = await probe<[unknown, number]>(engine, job, new Vertex({ operator, parents: [input] }));
  const byPartition = counts.map((pairs) => pairs.map(([key, records]): Quota => [key, records, 0]));
  const byKey = new KeyMap<unknown, Quota[]>([], engine.shipper.types);
  for (const quota of byPartition.flat()) {
    if (!byKey.get(quota[0])?.push(quota)) byKey.set(quota[0], [quota]);
  }
  const rates = new KeyMap(engine.decode<[unknown, number][]>(fractions), engine.shipper.types);
  const random = new Random(seed, DRIVER);
  for (const [key, quotas] of byKey) {
    const total = quotas.reduce((sum, [, records]) => sum + records, 0);
    const wanted = Math.ceil(total * callUser(origin, () => fractionOf(rates, key)));
    (withReplacement ? drawPositions : selectInTurn)(quotas, total, wanted, random);
  }
  return (partition) => engine.encode(byPartition[partition]);
}

function drawPositions(quotas: readonly Quota[], total: number, wanted: number, random: Random): void {
  const positions = Float64Array.from({ length: wanted }, () => random.below(total)).sort();
  let [next, end] = [0, 0];
  for (const quota of quotas) {
    for (end += quota[1]; next < wanted && positions[next] < end; next++) quota[2]++;
  }
}

function selectInTurn(quotas: readonly Quota[], total: number, wanted: number, random: Random): void {
  let [remaining, needed] = [total, wanted];
  for (const quota of quotas) {
    for (let i = 0; i < quota[1]; i++) {
      if (random.next() * remaining-- >= needed) continue;
      needed--;
      quota[2]++;
    }
  }
}
