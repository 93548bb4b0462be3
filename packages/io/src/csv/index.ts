import type { CsvSink, CsvSource } from '@tsrdd/api/internal';
import type { ReadFormat, WriteFormat } from '../format.js';

export const reading: ReadFormat<CsvSource> = {
  isText: true,
  readsStandardInput: true,
  tabular: true,
  hasCells: true,
  givesPlainData: true,
  reader: async () => (await import('./csv-reader.js')).reader,
};

export const writing: WriteFormat<CsvSink> = {
  writer: () => import('./csv-writer.js'),
  takesRows: () => true,
  survey: (sink) =>
    sink.columns === undefined && sink.table === undefined
      ? import('./survey.js').then(({ surveyFor }) => surveyFor(sink))
      : undefined,
  tableRules: async () => (await import('./table-rules.js')).rules,
  provenance: ({ delimiter, quote, escape, header, columns, guardFormulas }) => ({
    delimiter,
    quote,
    escape,
    header: header && columns !== undefined,
    columns: header ? undefined : columns,
    guardFormulas,
  }),
  // Columns that were named are picked from the record itself, and may be its getters.
  picksColumns: ({ columns, columnsAreInferred }) => columns !== undefined && !columnsAreInferred,
};
