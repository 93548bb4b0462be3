// The workers' half.
export { builtInsAreIntact, findCaptures } from './runtime/assumptions.js';
