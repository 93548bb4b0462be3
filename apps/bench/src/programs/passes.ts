/** What every measured program prints, as a line of JSON, each time it has run its job. */
export interface Pass {
  readonly checksum: string;
  readonly ms: number;
  readonly shuffleBytes?: number;
  readonly spilledBytes?: number;
}

type Counters = Required<Pick<Pass, 'shuffleBytes' | 'spilledBytes'>>;

/** Runs `job` from its input `count` times. `counters` gives running totals. */
export async function runPasses(
  count: number,
  job: () => Promise<readonly (number | bigint)[]>,
  counters?: () => Counters,
): Promise<void> {
  for (let i = 0; i < count; i++) {
    const before = counters?.();
    const start = performance.now();
    const checksum = (await job()).join(' ');
    const ms = performance.now() - start;
    const after = counters?.();
    const pass: Pass = {
      checksum,
      ms,
      shuffleBytes: before && after && after.shuffleBytes - before.shuffleBytes,
      spilledBytes: before && after && after.spilledBytes - before.spilledBytes,
    };
    console.log(JSON.stringify(pass));
  }
}
