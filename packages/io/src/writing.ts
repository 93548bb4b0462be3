// Apart from the readers, so that a job which saves nothing loads none of this.
export type { OutputPlace } from './write/attempt.js';
export { openPart, writesRows } from './formats/open-part.js';
export { TableChanged } from './commit/target.js';
export type { PartWriter, WrittenPart } from './write/record-writer.js';
export { OutputJob, type CommitHooks } from './formats/output-job.js';
export { inspectSaved, type SavedFile } from './formats/saved-files.js';
export { UploadLost } from './fs/failures.js';
export { assignerFor, openMeasurer } from './formats/file-sizes.js';
export { planFiles, type Assignments, type Measurements } from './write/file-plan.js';
export { surveyOf } from './formats/survey.js';
export type { Survey, Surveyor } from './write/survey.js';
export { rowOf } from './parquet/write/records.js';
export { toJson } from './write/stringify.js';
export { inMemoryWriterOf } from './formats/registry.js';
