import type { JobOptions } from '../types.js';
import type { ParquetSaveOptions } from './parquet-options.js';

export const ARROW_CODECS = ['none', 'lz4', 'zstd'] as const;

export interface ArrowSaveOptions extends Omit<ParquetSaveOptions, 'codec' | 'mode' | 'rowGroupSize'> {
  /** `'none'` by default, which every reader takes. */
  readonly codec?: (typeof ARROW_CODECS)[number];
}

export interface ToArrowOptions extends JobOptions, Pick<ParquetSaveOptions, 'schema' | 'round'> {}
