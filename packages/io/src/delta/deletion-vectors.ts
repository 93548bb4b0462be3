// A deletion vector names the rows of a data file that are no longer in the table. It lies in the log, or in a file.
import { describe } from '@tsrdd/api/internal';
import { ByteReader, Damage } from '../bytes/byte-reader.js';
import { bytesOf } from '../fs/store.js';
import { checksumOf } from '../parquet/format/checksum.js';
import { explain } from '../parquet/read/faults.js';
import type { InputFile } from '../read/input-file.js';
import type { FindFileSystem } from '../read/listing.js';
import type { DeletionVector } from './actions.js';
import { damagedTable, unsupported } from './faults.js';
import { locate } from './locations.js';
import { readRoaring } from './roaring.js';

export type VectorPlace = { readonly size: number; readonly cardinality: number } & (
  | { readonly inline: string }
  | { readonly path: string; readonly offset: number }
);

const Z85 = '0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ.-:+=^!/*?&<>()[]{}@%$#';
/** In Z85. */
const UUID_LENGTH = 20;
/** Each 32-bit bitmap follows its high bits. */
const PORTABLE = 1_681_511_377;
/** Each follows its length, and their high bits count from 0. */
const COUNTED = 1_681_511_376;

/** Five characters are four bytes. */
function decodeZ85(text: string): Buffer {
  if (text.length % 5 !== 0) throw new Damage('it is not Z85');
  const bytes = Buffer.allocUnsafe((text.length / 5) * 4);
  for (let group = 0; 5 * group < text.length; group++) {
    let word = 0;
    for (let at = 5 * group; at < 5 * group + 5; at++) {
      const digit = Z85.indexOf(text[at]);
      word = digit === -1 ? Infinity : 85 * word + digit;
    }
    if (word >= 2 ** 32) throw new Damage('it is not Z85');
    bytes.writeUInt32BE(word, 4 * group);
  }
  return bytes;
}

/** `name` is a folder, if any, and then a UUID. */
function uriOf(root: string, name: string): string {
  try {
    const hex = decodeZ85(name.slice(-UUID_LENGTH)).toString('hex');
    const file = `deletion_vector_${hex.replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-')}.bin`;
    return name.length > UUID_LENGTH ? `${encodeURI(name.slice(0, -UUID_LENGTH))}/${file}` : file;
  } catch {
    throw damagedTable(root, `its log has ${describe(name)} as the name of a deletion vector`);
  }
}

export function placeOf(root: string, vector: DeletionVector): VectorPlace {
  const { storageType, pathOrInlineDv: text, offset, sizeInBytes: size } = vector;
  const counts = { size, cardinality: Number(vector.cardinality) };
  if (!['i', 'u', 'p'].includes(storageType))
    throw unsupported(root, `deletion vectors of the storage type ${describe(storageType)}`);
  if (
    typeof text !== 'string' ||
    ![size, offset ?? 0].every((each) => Number.isSafeInteger(each) && each >= 0)
  )
    throw damagedTable(root, 'its log does not say where a deletion vector is');
  if (storageType === 'i') return { ...counts, inline: text };
  // A file's first byte is its version, so no vector starts at 0.
  return {
    ...counts,
    path: locate(root, storageType === 'u' ? uriOf(root, text) : text),
    offset: offset || 1,
  };
}

async function bytesAt(place: VectorPlace, find: FindFileSystem): Promise<Buffer> {
  if ('inline' in place) return decodeZ85(place.inline).subarray(0, place.size);
  const { path, offset, size } = place;
  const stored = new ByteReader(await bytesOf((await find(path)).read(path, offset, offset + size + 8)));
  if (stored.int32() !== size) throw new Damage('it does not have the size that the log says');
  const bytes = stored.take(size);
  if (stored.int32() !== checksumOf(bytes)) throw new Damage('its checksum is wrong');
  return bytes;
}

function readVector(input: ByteReader, onRow: (row: number) => void): void {
  const magic = input.take(4);
  // The protocol's own example is big-endian.
  const isBig = magic.readUInt32BE() === COUNTED;
  const word = (): number => (isBig ? input.take(4).readUInt32BE() : input.take(4).readUInt32LE());
  const isPortable = magic.readUInt32LE() === PORTABLE;
  if (!isPortable && !isBig && magic.readUInt32LE() !== COUNTED)
    throw new Damage(`it has the unknown format ${magic.readUInt32LE()}`);
  const count = word() + (isPortable ? 2 ** 32 * word() : 0);
  for (let i = 0; i < count; i++) {
    const first = word();
    const base = 2 ** 32 * (isPortable ? first : i);
    readRoaring(input, (low) => onRow(base + low));
  }
}

/** A bit for each of the `rows` of `file`, which is set if that row is deleted. */
export async function deletedRowsOf(
  file: InputFile,
  rows: number,
  place: VectorPlace,
  find: FindFileSystem,
): Promise<Uint8Array> {
  const deleted = new Uint8Array(Math.ceil(rows / 8));
  let [count, last] = [0, -1];
  try {
    readVector(new ByteReader(await bytesAt(place, find)), (row) => {
      if (row >= rows) throw new Damage(`it deletes row ${row}, but the file has ${rows} rows`);
      if (row <= last) throw new Damage('its rows are out of order');
      deleted[Math.floor(row / 8)] |= 1 << (row & 7);
      last = row;
      count++;
    });
    if (count !== place.cardinality)
      throw new Damage(`it deletes ${count} rows, but the log says ${place.cardinality}`);
    return deleted;
  } catch (error) {
    throw explain(
      error,
      file,
      'path' in place ? `its deletion vector, in ${place.path}` : 'its deletion vector',
    );
  }
}
