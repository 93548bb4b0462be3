import type { Shipped } from '../plan/operations.js';
import type { HadoopConf } from './extensions.js';

/** The user's file systems, by scheme. */
export type FileSystems = Readonly<Record<string, Shipped>>;

export interface TextSource {
  readonly format: 'text' | 'wholeText';
  readonly encoding?: string;
}

/** Lines as pairs: after their offset, or cut at `separator` if there is one. */
export interface TextPairSource {
  readonly format: 'textPairs';
  readonly separator?: string;
}

export interface CustomSource {
  readonly format: 'custom';
  readonly inputFormat: Shipped;
  readonly splittable: boolean;
  readonly conf: HadoopConf;
}

export type SourceFormat = TextSource;

/** A request to read files, as plain data. */
export type FileSource<F extends SourceFormat = SourceFormat> = F & {
  readonly paths: readonly string[];
  readonly minPartitions?: number;
  readonly fileSystems?: FileSystems;
};
