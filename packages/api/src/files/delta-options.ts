import { checkInteger } from '../checks.js';
import type { Checks } from './option-checks.js';
import { PARQUET_OPTIONS, type ParquetOptions } from './parquet-options.js';

/** The log names the files and types the partition columns, so there is no `recursive` or `types`. */
export interface DeltaOptions extends Omit<ParquetOptions, 'recursive' | 'types'> {
  /** Reads the table as it was after this commit. The first is 0, and the default is the latest. */
  readonly version?: number;
}

const { recursive: _recursive, types: _types, ...SHARED } = PARQUET_OPTIONS;

export const DELTA_OPTIONS: Checks<DeltaOptions> = {
  ...SHARED,
  version: (origin, name, version) => checkInteger(origin, name, version, 0),
};
