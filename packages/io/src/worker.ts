export { openSplit, type OpenSplit } from './read/open-split.js';
export type { Split } from './read/splits.js';
