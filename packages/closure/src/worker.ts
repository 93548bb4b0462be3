export type { ClassTable } from './class-table.js';
export type { LoadOptions } from './rebuild/modules.js';
export { Unpacker, type Bundle } from './rebuild/unpacker.js';
