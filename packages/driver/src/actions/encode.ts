// Gives an RDD as the bytes of one file, in memory. Loaded when a job first needs it.
import type { SinkFormat } from '@tsrdd/api/internal';
import { inMemoryWriterOf, surveyOf } from '@tsrdd/io/writing';
import { summaryOf } from '../plan/common-vertices.js';
import type { Dataset } from '../scheduler/dataset.js';
import type { ActionRun } from './action-run.js';
import { surveyRecords } from './survey-records.js';

export async function encode(format: SinkFormat, run: ActionRun): Promise<Uint8Array> {
  const request = { ...format, path: '', prefix: 'part-', overwrite: false, single: true } as const;
  const survey = await surveyOf(request);
  const stores: Dataset[] = [];
  try {
    const surveyed = survey && (await surveyRecords(survey, request, run.vertex, stores, run));
    const { sink, vertex } = surveyed ?? { sink: request, vertex: run.vertex };
    const pieces = await run.fetch<Uint8Array>(summaryOf(vertex, { kind: 'encode', sink }, run.site()));
    return (await inMemoryWriterOf(sink)).join(sink, pieces);
  } finally {
    for (const dataset of stores) dataset.discard();
  }
}
