export { planRead } from './formats/plan-read.js';
export type { Split } from './read/splits.js';
export { headersIn } from './formats/headers.js';
export { readFormatOf } from './formats/registry.js';
export { STANDARD_INPUT } from './read/input-file.js';
export { KeptFiles, type KeptSplits } from './read/kept-files.js';
export { firstRecordsIn } from './formats/first-records.js';
export { normalize } from './fs/paths.js';
export { servicesOf } from './fs/storage.js';
