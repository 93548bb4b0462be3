/** The extension and the Hadoop class of each codec. */
export const CODECS = {
  deflate: { extension: '.deflate', className: 'org.apache.hadoop.io.compress.DefaultCodec' },
  gzip: { extension: '.gz', className: 'org.apache.hadoop.io.compress.GzipCodec' },
  bzip2: { extension: '.bz2', className: 'org.apache.hadoop.io.compress.BZip2Codec' },
  snappy: { extension: '.snappy', className: 'org.apache.hadoop.io.compress.SnappyCodec' },
  lz4: { extension: '.lz4', className: 'org.apache.hadoop.io.compress.Lz4Codec' },
  zstd: { extension: '.zst', className: 'org.apache.hadoop.io.compress.ZStandardCodec' },
} as const;

export type CodecName = keyof typeof CODECS;

const NAMES = Object.keys(CODECS) as CodecName[];

export function codecOfPath(path: string): CodecName | undefined {
  const lower = path.toLowerCase();
  return NAMES.find((name) => lower.endsWith(CODECS[name].extension));
}
