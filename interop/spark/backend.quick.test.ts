import { expect, test } from 'vitest';
import { useSpark, withSpark } from './contexts.js';

test('the spark backend shuffles, caches, joins and reports errors', async () => {
  await useSpark();
  await withSpark({}, async (sc) => {
    const words = sc.parallelize(['to be or', 'not to be'], 2).flatMap((line) => line.split(' '));
    const counts = words
      .map((word) => [word, 1])
      .reduceByKey((a, b) => a + b, 1)
      .cache();
    expect(await counts.values().collect()).toEqual([2, 2, 1, 1]);
    expect(await counts.join(sc.parallelize([['be', 'verb']], 2), 3).collect()).toEqual([
      ['be', [2, 'verb']],
    ]);

    const failing = words.foreach((word) => {
      if (word === 'not') throw new RangeError('negative');
    });
    await expect(failing).rejects.toMatchObject({
      code: 'USER_ERROR',
      partition: 1,
      cause: { name: 'RangeError', message: 'negative' },
    });
  });
});
