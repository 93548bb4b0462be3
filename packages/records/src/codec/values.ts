import type { ClassTable } from '@tsrdd/api/internal';
import { hasOnlyElements } from './added-fields.js';
import { Block, BlockLayout } from './block.js';
import { BlockWriter } from './block-writer.js';
import type { Codec } from './codec.js';
import type { ShapeTable } from './shapes.js';

/** A writer that keeps its blocks in `blocks`. */
export function collectingWriter(codec: Codec, blocks: Uint8Array[], shapes?: ShapeTable): BlockWriter {
  const emit = (block: Uint8Array): void => void blocks.push(new Uint8Array(block));
  return new BlockWriter(codec, { layout: BlockLayout.plain, emit, shapes });
}

/** One value as a block. Messages that look alike encode faster when they share `shapes`. */
export function encodeValue(value: unknown, codec: Codec, shapes?: ShapeTable): Uint8Array {
  const blocks: Uint8Array[] = [];
  const writer = collectingWriter(codec, blocks, shapes);
  writer.add(value, 'value');
  writer.flush();
  return blocks[0];
}

export function decodeValue<T>(bytes: Uint8Array, classes: ClassTable): T {
  return new Block(bytes, classes).value() as T;
}

export function decodeRecords(blocks: readonly Uint8Array[], classes: ClassTable): unknown[] {
  return concatenate(blocks.map((bytes) => new Block(bytes, classes).take(Infinity)));
}

/** Several times quicker than `flat`. */
export function concatenate<T>(lists: readonly T[][]): T[] {
  if (lists.length === 1) return lists[0];
  const all: T[] = [];
  for (const list of lists) for (let i = 0; i < list.length; i++) all.push(list[i]);
  return all;
}

export function cloneValue<T>(value: T, codec: Codec): T {
  return isPrimitive(value) ? value : decodeValue(encodeValue(value, codec), codec.classes);
}

/** Makes fresh copies of an encoded value. */
export function copier<T>(bytes: Uint8Array, classes: ClassTable): () => T {
  const block = new Block(bytes, classes);
  const value = block.value() as T;
  if (isPrimitive(value)) return () => value;
  if (
    Array.isArray(value) &&
    value.constructor === Array &&
    value.every(isPrimitive) &&
    hasOnlyElements(value)
  ) {
    return () => value.slice() as T;
  }
  return () => {
    block.position = 0;
    return block.value() as T;
  };
}

function isPrimitive(value: unknown): boolean {
  return typeof value !== 'object' || value === null;
}
