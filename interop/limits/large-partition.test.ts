import { createContext } from 'tsrdd';
import { expect, test } from 'vitest';

test.each([
  ['threads', '256MB'],
  ['threads', '6GB'],
  ['websocket-cluster', '256MB'],
])(
  'a partition of 2.3 GB is shuffled, sorted and cached on %s with %s of memory',
  async (backend, memory) => {
    const sc = await createContext({ backend, memory, workers: 1 });
    try {
      const sorted = sc
        .range(0, 2200, 1, 1)
        .map((n) => [(n * 7) % 2200, Buffer.alloc(2 ** 20, ((n * 7) % 2200) % 251)])
        .sortByKey(true, 1)
        .cache();
      const inPlace = sorted
        .zipWithIndex()
        .filter(([[key, bytes], i]) => key === i && bytes.at(-1) === i % 251);
      expect(await inPlace.count()).toBe(2200);
      expect(sc.metrics().shuffleBytes).toBeGreaterThan(2 ** 31);
    } finally {
      await sc.stop();
    }
  },
);
