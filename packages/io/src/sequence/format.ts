/** `SEQ` and the version that Hadoop writes. */
export const MAGIC = Buffer.from('SEQ\x06', 'latin1');
export const SYNC_SIZE = 16;
/** Stands where a record's length would, before a sync value. */
export const SYNC_ESCAPE = -1;
export const WRITABLE_PACKAGE = 'org.apache.hadoop.io.';

export function syncPointOf(sync: Buffer): Buffer {
  return Buffer.concat([Buffer.alloc(4, SYNC_ESCAPE), sync]);
}
