// A question or an answer as bytes: the length of its encoded list, that list, and the list's last item if that is bytes.
// Such an item may be large, and is copied only once.
import type { ClassTable } from '@tsrdd/api/internal';
import { decodeValue, encodeValue, type Codec, type ShapeTable } from '@tsrdd/records';

const LENGTH_SIZE = 4;

export function encodeMessage(items: readonly unknown[], codec: Codec, shapes?: ShapeTable): Uint8Array {
  const last = items.at(-1);
  const tail = last instanceof Uint8Array && last.length > 0 ? last : new Uint8Array(0);
  const head = encodeValue(tail.length > 0 ? items.slice(0, -1) : items, codec, shapes);
  const message = Buffer.allocUnsafe(LENGTH_SIZE + head.length + tail.length);
  message.set(head, message.writeUInt32LE(head.length));
  message.set(tail, LENGTH_SIZE + head.length);
  return message;
}

/** The last item may be a view of `message`. */
export function decodeMessage<Items extends readonly unknown[]>(
  message: Uint8Array,
  classes: ClassTable,
): Items {
  const end = LENGTH_SIZE + new DataView(message.buffer, message.byteOffset).getUint32(0, true);
  const items = decodeValue<unknown[]>(message.subarray(LENGTH_SIZE, end), classes);
  if (end < message.length) items.push(message.subarray(end));
  return items as unknown as Items;
}
