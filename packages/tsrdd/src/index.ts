export * from '@tsrdd/api';
export type { Config, ContextOptions } from './config/options.js';
export { createContext } from './create-context.js';
