export { planRead } from './read/plan-read.js';
export type { Split } from './read/splits.js';
