// The workers' side.
export { ScanReader } from './read/scan-reader.js';
export { PartWriter } from './write/part-writer.js';
