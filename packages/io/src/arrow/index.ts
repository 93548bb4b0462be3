import type { ArrowSink, ParquetSource } from '@tsrdd/api/internal';
import type { ReadFormat, WriteFormat } from '../format.js';

export const reading: ReadFormat<ParquetSource> = {
  tabular: true,
  storesColumns: true,
  givesPlainData: true,
  reader: async () => ({
    plan: async (...given) => (await import('./read/plan.js')).planFiles(...given),
    read: async (file, range, source) =>
      (await import('./read/read-split.js')).readSplit(file, range, source),
  }),
};

export const writing: WriteFormat<ArrowSink> = {
  writer: () => import('./write/arrow-writer.js'),
  inMemory: () => import('./write/arrow-stream.js'),
  survey: (sink) =>
    sink.schema === undefined
      ? import('../parquet/write/survey.js').then(({ surveyFor }) => surveyFor(sink, 'Arrow'))
      : undefined,
};
