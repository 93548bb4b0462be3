/** Enough to hide the latency of a remote store. */
const CONCURRENCY = 16;

/** Like `map`, a few at a time. After a failure it starts no more, and throws the earliest once all have ended. */
export async function mapConcurrently<T, R>(items: readonly T[], fn: (item: T) => Promise<R>): Promise<R[]> {
  const results: R[] = [];
  let failure: { index: number; error: unknown } | undefined;
  let next = 0;
  const work = async (): Promise<void> => {
    while (next < items.length && failure === undefined) {
      const index = next++;
      results[index] = await fn(items[index]).catch((error: unknown) => {
        if (failure === undefined || index < failure.index) failure = { index, error };
        return undefined as R;
      });
    }
  };
  await Promise.all(Array.from({ length: CONCURRENCY }, work));
  if (failure !== undefined) throw failure.error;
  return results;
}
