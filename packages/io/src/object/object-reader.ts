import { TsrddError } from '@tsrdd/api';
import {
  type CheckpointSource,
  type ClassTable,
  type CodecName,
  type ObjectSource,
} from '@tsrdd/api/internal';
import { crc32 } from 'node:zlib';
import { ShallowBlock, TooDeep } from '@tsrdd/records';
import { ByteReader, Damage, StreamReader, truncated } from '../bytes/byte-reader.js';
import { readLength } from '../bytes/vint.js';
import { damageOf, decompressAll, loadCodec } from '../codecs/codec.js';
import { live } from '../live.js';
import { Changed } from '../fs/failures.js';
import type { InputFile } from '../read/input-file.js';
import { CHUNK_RECORDS, type Reader } from '../read/reader.js';
import type { FileRange } from '../read/splits.js';
import { classesForReading } from './file-classes.js';
import { BLOCK_SIZE, CODEC_IDS, FOOTER_SIZE, HEADER_SIZE, MAGIC, VERSION } from './format.js';
import { Version1Block } from './version-1.js';

/** The index of a file of several terabytes. */
const MAX_INDEX_SIZE = 256 * 1024 * 1024;
const MAX_SHAPES_SIZE = 4 * 1024 * 1024;

type ObjectsSource = ObjectSource | CheckpointSource;

interface Block {
  readonly offset: number;
  readonly storedSize: number;
  readonly rawSize: number;
  readonly count: number;
  readonly checksum: number;
}

interface Index {
  readonly version: number;
  readonly codec: CodecName | undefined;
  readonly classNames: readonly string[];
  readonly blocks: readonly Block[];
}

async function readIndex(file: InputFile): Promise<Index> {
  const header = (await file.head()).subarray(0, HEADER_SIZE);
  if (!MAGIC.equals(header.subarray(0, MAGIC.length))) {
    const isSparks = header.toString('latin1', 0, 3) === 'SEQ';
    throw file.malformed(
      `is not a tsrdd object file.${isSparks ? " Spark's object files hold Java objects." : ''}`,
    );
  }
  if (file.size < HEADER_SIZE + FOOTER_SIZE) throw truncated();
  const [version, codec] = header.subarray(MAGIC.length);
  if (version < 1 || version > VERSION || codec >= CODEC_IDS.length)
    throw file.malformed(`is damaged, or needs a later tsrdd: it has version ${version} and codec ${codec}.`);
  const indexEnd = file.size - FOOTER_SIZE;
  const footer = await file.slice(indexEnd, file.size);
  if (!MAGIC.equals(footer.subarray(8))) throw truncated();
  const indexSize = footer.readUInt32BE(0);
  if (indexSize > Math.min(indexEnd - HEADER_SIZE, MAX_INDEX_SIZE))
    throw new Damage('its index has an impossible length');
  const input = new ByteReader(await file.slice(indexEnd - indexSize, indexEnd));
  if (crc32(input.bytes, crc32(header)) !== footer.readUInt32BE(4))
    throw new Damage('its index fails its checksum');

  const classNames: string[] = [];
  for (let left = readLength(input); left > 0; left--)
    classNames.push(input.take(readLength(input)).toString());
  const blocks: Block[] = [];
  let offset = HEADER_SIZE;
  while (input.available > 0) {
    const [storedSize, rawSize, count] = [readLength(input), readLength(input), readLength(input)];
    blocks.push({ offset, storedSize, rawSize, count, checksum: input.int32() >>> 0 });
    offset += storedSize;
  }
  if (offset !== indexEnd - indexSize) throw new Damage('its blocks and its index disagree');
  return { version, codec: CODEC_IDS[codec], classNames, blocks };
}

/** Only the reader's classes, or the ones that this context wrote a checkpoint with, are ever instantiated. */
function classesOf(
  file: InputFile,
  names: readonly string[],
  range: FileRange,
  source: ObjectsSource,
): ClassTable {
  const supplied =
    (source.format === 'object' && live<Record<string, { prototype: object }>>(source.classes)) || {};
  const ids =
    source.format === 'checkpoint'
      ? (range.layout as readonly string[])
      : names.map((name) =>
          Object.hasOwn(supplied, name) ? file.classes?.idOf(supplied[name].prototype) : undefined,
        );
  return classesForReading(file.path, names, ids, file.classes);
}

/** Says what is wrong with the file if `decode` throws. */
function decoding<T>(file: InputFile, decode: () => T): T {
  try {
    return decode();
  } catch (error) {
    if (error instanceof TsrddError)
      throw error.code === 'BLOCK_LOST' ? new Damage('a block does not hold what its index says') : error;
    if (!(error instanceof TooDeep)) throw damageOf(error);
    throw new TsrddError(
      'LIMIT_EXCEEDED',
      `${file.path}: a record is nested deeper than maxDepth (${file.limits.maxDepth}).`,
    );
  }
}

/** A split has the blocks that start within it. */
async function* read(file: InputFile, range: FileRange, source: ObjectsSource): AsyncGenerator<unknown[]> {
  let input: StreamReader | undefined;
  try {
    const index = await readIndex(file);
    const blocks = index.blocks.filter(({ offset }) => offset >= range.start && offset < range.end);
    if (blocks.length === 0) return;
    const codec = index.codec && (await loadCodec(index.codec));
    const classes = classesOf(file, index.classNames, range, source);
    const Values = index.version === 1 ? Version1Block : ShallowBlock;
    const last = blocks[blocks.length - 1];
    input = new StreamReader(file.chunks(blocks[0].offset, last.offset + last.storedSize));
    for (const { offset, storedSize, rawSize, count, checksum } of blocks) {
      if (rawSize > file.limits.maxRecordSize + BLOCK_SIZE + MAX_SHAPES_SIZE) throw file.tooLarge('a record');
      const stored = await input.read(storedSize);
      if (crc32(stored) !== checksum) throw new Damage(`the block at byte ${offset} fails its checksum`);
      const raw = codec === undefined ? stored : await decompressAll(codec, stored, rawSize);
      if (raw?.length !== rawSize) throw new Damage(`the block at byte ${offset} has the wrong size`);
      const values = decoding(file, () => new Values(raw, classes, file.limits.maxDepth));
      for (let left = count; left > 0; left -= CHUNK_RECORDS)
        yield decoding(file, () =>
          Array.from({ length: Math.min(left, CHUNK_RECORDS) }, () => values.value()),
        );
      if (values.position !== values.end)
        throw new Damage(`the block at byte ${offset} holds more than its records`);
    }
  } catch (error) {
    // A checkpoint cannot be listed anew, so any change to it is damage.
    if (error instanceof Changed && source.format === 'checkpoint')
      throw file.malformed(
        'is damaged or replaced: its size, time or checksum has changed since it was written.',
      );
    throw error instanceof Damage ? file.malformed(`is truncated or damaged: ${error.message}.`) : error;
  } finally {
    await input?.close();
  }
}

export const reader: Reader<ObjectsSource> = { cut: (_file, cuts) => cuts, read };
