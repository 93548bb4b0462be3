import type { DeltaSource } from '@tsrdd/api/internal';
import type { ReadFormat } from '../format.js';

export const reading: ReadFormat<DeltaSource> = {
  storesColumns: true,
  givesPlainData: true,
  // The driver reads only the log, and a worker only data.
  reader: async () => ({
    planTable: async (...given) => (await import('./plan.js')).planTable(...given),
    read: async (...given) => (await import('./read-split.js')).readSplit(...given),
  }),
};
