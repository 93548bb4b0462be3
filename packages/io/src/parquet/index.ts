import type { ParquetSink, ParquetSource } from '@tsrdd/api/internal';
import type { ReadFormat, WriteFormat } from '../format.js';
import type { Declared } from './write/declared.js';

export const reading: ReadFormat<ParquetSource> = {
  tabular: true,
  storesColumns: true,
  givesPlainData: true,
  // The driver only plans, and a worker only reads.
  reader: async () => ({
    plan: async (...given) => (await import('./read/plan.js')).planFiles(...given),
    read: async (file, range, source) =>
      (await import('./read/read-split.js')).readSplit(file, range, source),
  }),
};

export const writing: WriteFormat<ParquetSink> = {
  writer: () => import('./write/parquet-writer.js'),
  // The kernels would write a null where a column is required.
  takesRows: ({ declared }) => !(declared as Declared | undefined)?.required.length,
  tableRules: async () => (await import('./write/table-rules.js')).rules,
  survey: (sink) =>
    sink.schema === undefined
      ? import('./write/survey.js').then(({ surveyFor }) => surveyFor(sink, 'Parquet'))
      : undefined,
};
