// Apart from the readers, so that a job which saves nothing loads none of this.
export type { OutputPlace } from './write/attempt.js';
export { openPart, type PartWriter, type WrittenPart } from './write/open-part.js';
export { OutputJob } from './write/output-job.js';
export { surveyed, surveyNeededBy, surveyorFor, type Finding } from './write/survey.js';
