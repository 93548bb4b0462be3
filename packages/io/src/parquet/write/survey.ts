import type { ArrowSink, FileSink, ParquetSink } from '@tsrdd/api/internal';
import { familiarRows } from '@tsrdd/kernels/writing';
import type { Survey } from '../../write/survey.js';
import { newSample, sampler, schemaFor, type Sample } from './inference.js';

/** The schema is the one that holds every record. `format` is for messages. */
export function surveyFor(sink: FileSink<ArrowSink | ParquetSink>, format: string): Survey<Sample> {
  return {
    needs: 'all',
    options: 'a schema',
    surveyor() {
      const sample = newSample();
      return { add: sampler(sample, format), addRows: familiarRows(), finish: () => [sample] };
    },
    complete: (samples) => ({ ...sink, schema: schemaFor(samples, format, sink.mode !== undefined) }),
  };
}
