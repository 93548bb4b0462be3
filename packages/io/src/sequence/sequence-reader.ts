import { codecOfClass, describe, type SequenceSource } from '@tsrdd/api/internal';
import { ByteReader, Damage, StreamReader, truncated } from '../bytes/byte-reader.js';
import { MAX_VINT_SIZE, readLength } from '../bytes/vint.js';
import { decompressAll, loadCodec, type Codec } from '../codecs/codec.js';
import type { InputFile } from '../read/input-file.js';
import { CHUNK_RECORDS, type Reader } from '../read/reader.js';
import type { FileRange } from '../read/splits.js';
import { decodeAll, decoderFor, type Decode } from './decoders.js';
import { MAGIC, SYNC_ESCAPE, SYNC_SIZE, syncPointOf } from './format.js';

/** A block may hold this much besides one record of the largest size. Hadoop's default is 1 MB. */
const BLOCK_ALLOWANCE = 64 * 1024 * 1024;
const BATCH_BYTES = 1024 * 1024;

interface Header {
  readonly decodeKey: Decode;
  readonly decodeValue: Decode;
  readonly codec: Codec | undefined;
  readonly hasBlocks: boolean;
  readonly syncPoint: Buffer;
  readonly size: number;
}

/** Reads bytes that follow their length, once it is clear that the file has that many. */
async function readSized(input: StreamReader, file: InputFile): Promise<Buffer> {
  await input.fill(MAX_VINT_SIZE);
  const length = readLength(input);
  if (length > file.size - input.position) throw truncated();
  if (length > file.limits.maxRecordSize + BLOCK_ALLOWANCE) throw file.tooLarge('a block');
  return input.read(length);
}

async function readHeader(file: InputFile, source: SequenceSource): Promise<Header> {
  const start = (await file.head()).subarray(0, MAGIC.length);
  if (!start.equals(MAGIC)) {
    const isOtherVersion = start.length === 4 && start.toString('latin1', 0, 3) === 'SEQ';
    throw file.malformed(
      isOtherVersion ? `is a SequenceFile of version ${start[3]}, not 6.` : 'is not a SequenceFile.',
    );
  }
  const input = new StreamReader(file.chunks(MAGIC.length, Infinity, 0), MAGIC.length);
  const text = async (): Promise<string> => (await readSized(input, file)).toString();
  try {
    const [keyClass, valueClass] = [await text(), await text()];
    const [isCompressed, hasBlocks] = await input.read(2);
    if (isCompressed > 1 || hasBlocks > isCompressed)
      throw new Damage('its compression flags are impossible');
    const codecClass = isCompressed ? await text() : undefined;
    const codec = codecClass === undefined ? undefined : codecOfClass(codecClass);
    if (isCompressed && codec === undefined)
      throw file.malformed(`needs the unknown codec ${describe(codecClass)}.`);
    const metadata = (await input.read(4)).readUInt32BE();
    if (2 * metadata > file.size) throw truncated();
    for (let i = 0; i < 2 * metadata; i++) await text();
    return {
      syncPoint: syncPointOf(await input.read(SYNC_SIZE)),
      size: input.position,
      decodeKey: decoderFor(keyClass, file, source),
      decodeValue: decoderFor(valueClass, file, source),
      codec: codec && (await loadCodec(codec)),
      hasBlocks: hasBlocks === 1,
    };
  } finally {
    await input.close();
  }
}

/** Moves to the next sync point, and says whether there is one before `end`. */
async function seekSync(input: StreamReader, syncPoint: Buffer, end: number): Promise<boolean> {
  while (input.position < end && (await input.fill(syncPoint.length))) {
    const at = input.bytes.indexOf(syncPoint, input.at);
    input.at = at === -1 ? input.bytes.length - syncPoint.length + 1 : at;
    if (at !== -1) return input.position < end;
  }
  return false;
}

/** Reads a sync point, and says whether what follows belongs to this split. */
async function passSync(input: StreamReader, syncPoint: Buffer, end: number): Promise<boolean> {
  const isOwn = input.position < end;
  if (!syncPoint.equals(await input.read(syncPoint.length))) throw new Damage('a sync mark is wrong');
  return isOwn;
}

async function* records(
  input: StreamReader,
  file: InputFile,
  header: Header,
  end: number,
): AsyncGenerator<unknown[]> {
  const { codec, decodeKey, decodeValue, syncPoint } = header;
  const { maxRecordSize } = file.limits;
  let batch: unknown[] = [];
  let batchBytes = 0;
  while (input.available >= 8 || (await input.fill(8)) || input.available > 0) {
    const length = input.int32();
    if (length === SYNC_ESCAPE) {
      input.at -= 4;
      if (await passSync(input, syncPoint, end)) continue;
      break;
    }
    const keyLength = input.int32();
    if (keyLength < 0 || length < keyLength) throw new Damage('the lengths of a record are impossible');
    if (length > file.size - input.position) throw truncated();
    if (length > maxRecordSize) throw file.tooLarge('a record');
    if (input.available < length) await input.fill(length);
    const key = decodeKey(input, keyLength);
    if (codec === undefined) {
      batch.push([key, decodeValue(input, length - keyLength)]);
    } else {
      const stored = input.take(length - keyLength);
      const raw = stored.length === 0 ? stored : await decompressAll(codec, stored, maxRecordSize);
      if (raw === undefined) throw file.tooLarge('a record');
      batch.push([key, decodeAll(decodeValue, raw)]);
      batchBytes += raw.length;
    }
    if ((batchBytes += length) < BATCH_BYTES && batch.length < CHUNK_RECORDS) continue;
    yield batch;
    batch = [];
    batchBytes = 0;
  }
  yield batch;
}

async function* blocks(
  input: StreamReader,
  file: InputFile,
  header: Header,
  end: number,
): AsyncGenerator<unknown[]> {
  const { codec, decodeKey, decodeValue, syncPoint } = header;
  const part = async (): Promise<ByteReader> => {
    const stored = await readSized(input, file);
    const limit = file.limits.maxRecordSize + BLOCK_ALLOWANCE;
    const raw = stored.length === 0 ? stored : await decompressAll(codec as Codec, stored, limit);
    if (raw === undefined) throw file.tooLarge('a block');
    return new ByteReader(raw);
  };
  while ((await input.fill(1)) && (await passSync(input, syncPoint, end))) {
    await input.fill(MAX_VINT_SIZE);
    const count = readLength(input);
    const parts = [await part(), await part(), await part(), await part()];
    const [keyLengths, keys, valueLengths, values] = parts;
    for (let done = 0; done < count;) {
      const batch: unknown[] = [];
      for (; done < count && batch.length < CHUNK_RECORDS; done++)
        batch.push([decodeKey(keys, readLength(keyLengths)), decodeValue(values, readLength(valueLengths))]);
      yield batch;
    }
    if (parts.some(({ available }) => available > 0)) throw new Damage('a block holds more than its records');
  }
}

/** A split runs from the first sync point at or after its start to the first at or after its end. */
async function* read(
  file: InputFile,
  { start, end }: FileRange,
  source: SequenceSource,
): AsyncGenerator<unknown[]> {
  let input: StreamReader | undefined;
  try {
    const header = await readHeader(file, source);
    const from = Math.max(start, header.size);
    input = new StreamReader(file.chunks(from, Infinity, end), from);
    if (start > 0 && !(await seekSync(input, header.syncPoint, end))) return;
    yield* (header.hasBlocks ? blocks : records)(input, file, header, end);
  } catch (error) {
    if (!(error instanceof Damage)) throw error;
    const place = input === undefined ? 'in its header' : `near byte ${input.position}`;
    throw file.malformed(`is truncated or damaged ${place}: ${error.message}.`, error.cause);
  } finally {
    await input?.close();
  }
}

export const reader: Reader<SequenceSource> = { cut: (_file, cuts) => cuts, read };
