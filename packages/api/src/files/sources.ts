/** A request to read files, as plain data. */
export interface FileSource {
  readonly format: 'text';
  readonly paths: readonly string[];
  readonly minPartitions?: number;
}
