export type * from './backend.js';
export { TsrddError, type ErrorCode } from './errors.js';
export type * from './events.js';
export { compareKeys, type Compare } from './keys/order.js';
export type * from './settings.js';
