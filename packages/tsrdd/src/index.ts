export * from '@tsrdd/api';
export { withEnv } from '@tsrdd/closure';
export type { Config, ContextOptions } from './config/options.js';
export { createContext } from './create-context.js';
