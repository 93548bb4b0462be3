import { Damage, truncated, type StreamReader } from '../bytes/byte-reader.js';
import { streamPerPiece, type Codec } from './codec.js';
import { loadLibBzip2, type LibBzip2 } from './libbzip2.js';

// The library takes only whole streams. To read a large file in little memory, each block is found by the
// 48-bit mark that follows it, at any bit, and decoded as a stream of its own.

const BLOCK_MARK = Buffer.from('314159265359', 'hex');
const END_MARK = Buffer.from('177245385090', 'hex');
/** A mark and the checksum after it. */
const MARK_BITS = 80;
/** More than the 900,000 symbols of a block can take at 20 bits each. */
const MAX_BLOCK_SIZE = 2_400_000;

function bitsAt(bytes: Buffer, bit: number, byteLength: number): Buffer {
  const out = Buffer.allocUnsafe(byteLength);
  const shift = bit & 7;
  for (let i = 0, at = bit >> 3; i < byteLength; i++, at++)
    out[i] = (bytes[at] << shift) | (bytes[at + 1] >> (8 - shift));
  return out;
}

/** For each way that a mark can lie across bytes, the five bytes that it fills. */
const NEEDLES = [BLOCK_MARK, END_MARK].flatMap((mark) =>
  Array.from({ length: 8 }, (_, lead) => ({ mark, lead, bytes: bitsAt(mark, lead, 5) })),
);

/** The first bit from `from` on where a mark starts, or Infinity. */
function findMark(bytes: Buffer, from: number): number {
  let first = Infinity;
  for (const { mark, lead, bytes: needle } of NEEDLES) {
    for (
      let at = bytes.indexOf(needle, from >> 3);
      at !== -1 && 8 * at - lead < first;
      at = bytes.indexOf(needle, at + 1)
    ) {
      const bit = 8 * at - lead;
      if (bit >= from && bit + 48 <= 8 * bytes.length && bitsAt(bytes, bit, 6).equals(mark)) first = bit;
    }
  }
  return first;
}

function streamOf(header: Buffer, bytes: Buffer, from: number, to: number): Buffer {
  const whole = (to - from) >> 3;
  const spare = (to - from) & 7;
  const block = bitsAt(bytes, from, whole + 1);
  // The checksum of a stream of one block is that block's.
  const ending = Buffer.concat([Buffer.of(block[whole] >> (8 - spare)), END_MARK, block.subarray(6, 10)]);
  return Buffer.concat([header, block.subarray(0, whole), bitsAt(ending, 8 - spare, spare === 0 ? 10 : 11)]);
}

/** Decodes the block that starts `bit` bits into the input, and says at which bit it ends. */
async function readBlock(
  lib: LibBzip2,
  input: StreamReader,
  header: Buffer,
  bit: number,
): Promise<[Buffer, number]> {
  let from = bit + MARK_BITS;
  // A mark can turn up inside a block by chance, though hardly twice.
  for (let misses = 0; misses < 2;) {
    const bytes = input.bytes.subarray(input.at);
    const end = findMark(bytes, from);
    if (end === Infinity) {
      if (bytes.length > MAX_BLOCK_SIZE) break;
      if (!(await input.fill(bytes.length + 1))) {
        if (misses === 0) throw truncated();
        break;
      }
      from = Math.max(from, 8 * bytes.length - 48);
    } else {
      const raw = lib.decompress(streamOf(header, bytes, bit, end));
      if (raw !== undefined) return [raw, end];
      from = end + 1;
      misses++;
    }
  }
  throw new Damage('a block fails its checksum');
}

async function* decompress(lib: LibBzip2, input: StreamReader): AsyncGenerator<Buffer> {
  do {
    const header = await input.read(4);
    if (!/^BZh[1-9]$/.test(header.toString('latin1'))) throw new Damage('it is not bzip2 data');
    for (let bit = 0, combined = 0; ;) {
      const markSize = Math.ceil((bit + MARK_BITS) / 8);
      if (!(await input.fill(markSize))) throw truncated();
      const mark = bitsAt(input.bytes.subarray(input.at), bit, 10);
      if (END_MARK.equals(mark.subarray(0, 6))) {
        if (mark.readInt32BE(6) !== combined) throw new Damage('its checksum is wrong');
        input.skip(markSize);
        break;
      }
      combined = ((combined << 1) | (combined >>> 31)) ^ mark.readInt32BE(6);
      const [raw, end] = await readBlock(lib, input, header, bit);
      input.skip(end >> 3);
      bit = end & 7;
      yield raw;
    }
  } while (await input.fill(1));
}

export async function loadBzip2(): Promise<Codec> {
  const lib = await loadLibBzip2();
  return {
    compressor: () => streamPerPiece((piece) => lib.compress(piece)),
    decompress: (input) => decompress(lib, input),
  };
}
