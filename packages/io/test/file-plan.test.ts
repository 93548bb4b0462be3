import fc from 'fast-check';
import { expect, test } from 'vitest';
import { groupBy } from '../src/group-by.js';
import { planFiles } from '../src/writing.js';
import { SEED } from './helpers.js';

const SIZE = 1000;

test('each record goes to one file, in order, and the files of a folder are even and near the size', () => {
  const stretch = fc.record({
    records: fc.integer({ min: 1, max: 60 }),
    each: fc.oneof(fc.integer({ min: 1, max: 40 }), fc.constant(3 * SIZE)),
  });
  const partition = fc.dictionary(
    fc.constantFrom('a', 'b', 'c'),
    fc.array(stretch, { minLength: 1, maxLength: 3 }),
  );
  const property = fc.property(fc.array(partition, { maxLength: 5 }), (partitions) => {
    const measured = partitions.map(
      (folders) =>
        new Map(
          Object.entries(folders).map(([folder, all]) => [
            folder,
            all.map(({ records, each }) => ({ records, bytes: records * each, rawBytes: 1 })),
          ]),
        ),
    );
    const { tasks, assignments } = planFiles(measured, SIZE);
    const used = new Set<number>();
    for (const folder of ['a', 'b', 'c']) {
      const sizes = partitions
        .flatMap((folders) => folders[folder] ?? [])
        .flatMap(({ records, each }) => Array.from({ length: records }, () => each));
      const owners = assignments
        .flatMap((own) => own.get(folder) ?? [])
        .flatMap(([task, records]) => Array.from({ length: records }, () => task));
      expect([owners.length, owners]).toEqual([sizes.length, owners.toSorted((a, b) => a - b)]);
      const files = groupBy(sizes.keys(), (i) => owners[i]);
      const largest = Math.max(...sizes);
      for (const [task, own] of files) {
        used.add(task);
        const bytes = own.reduce((sum, i) => sum + sizes[i], 0);
        expect(bytes).toBeLessThan(1.5 * SIZE + largest);
        if (files.size > 1) expect(bytes).toBeGreaterThanOrEqual(0.75 * SIZE - largest);
      }
    }
    expect(tasks).toBe(Math.max(1, used.size));
  });
  fc.assert(property, { seed: SEED, numRuns: 60 });
});
