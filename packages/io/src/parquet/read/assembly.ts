// Puts lists, maps and groups together from their columns' levels, a batch at a time and from the leaves up.
import { Damage } from '../../bytes/byte-reader.js';
import type { Column } from './column.js';
import { objectBuilder, type Member } from './objects.js';
import { leavesOf, type Collection, type Field, type Group, type Leaf, type SchemaNode } from './schema.js';
import { nulls, type Vector } from './vectors.js';

/** A value for each slot of the batch: each row, or within a list each of its items. */
export type Assemble = () => { readonly values: Vector; readonly length: number };

/** The entries that begin a slot: those that are not deeper in a list than this, and are defined this far. */
interface Slots {
  readonly repetition: number;
  readonly definition: number;
}

type ReaderOf = (leaf: Leaf) => Column;

export const ROWS: Slots = { repetition: 0, definition: 0 };

const disagree = (): Damage => new Damage('its columns disagree on where its lists and nulls are');

function leafAssembler(column: Column, slots: Slots): Assemble {
  return () => {
    const { count, definitions, values } = column.entries();
    let length = slots.definition === 0 ? count : 0;
    while (length < count && definitions[length] >= slots.definition) length++;
    if (length === count) return { values, length };
    const kept: unknown[] = [];
    for (let entry = 0; entry < count; entry++)
      if (definitions[entry] >= slots.definition) kept.push(values[entry]);
    return { values: kept, length: kept.length };
  };
}

/** Gives each slot an object of its own. */
function copying(assemble: Assemble, make: (shared: never) => unknown): Assemble {
  return () => {
    const { values, length } = assemble();
    const made = Array.from({ length }, (_, i) => (values[i] === null ? null : make(values[i] as never)));
    return { values: made, length };
  };
}

export function memberOf([name, node]: Field, readerOf: ReaderOf): Member {
  return { name, isDate: node.kind === 'leaf' && readerOf(node).type.holds === 'date' };
}

function countSlots(column: Column, slots: Slots): number {
  const { definitions, repetitions, count } = column.entries();
  let length = 0;
  for (let entry = 0; entry < count; entry++)
    if (repetitions[entry] <= slots.repetition && definitions[entry] >= slots.definition) length++;
  return length;
}

function groupAssembler(group: Group, slots: Slots, readerOf: ReaderOf): Assemble {
  const guide = readerOf(leavesOf(group)[0]);
  const children = group.fields.map(([, node]) => assemblerOf(node, slots, readerOf));
  const build = objectBuilder(group.fields.map((field) => memberOf(field, readerOf)));
  return () => {
    const parts = children.map((child) => child?.());
    const { length } = parts.find((part) => part !== undefined) ?? { length: countSlots(guide, slots) };
    if (parts.some((part) => part !== undefined && part.length !== length)) throw disagree();
    const objects = build(
      parts.map((part) => part?.values ?? nulls(length)),
      0,
      length,
    );
    const { definitions, repetitions, count: entries } = guide.entries();
    for (let entry = 0, slot = 0; entry < entries; entry++) {
      if (repetitions[entry] > slots.repetition || definitions[entry] < slots.definition) continue;
      if (definitions[entry] < group.definition) objects[slot] = null;
      slot++;
    }
    return { values: objects, length };
  };
}

/** Like `assemblerOf`, where no object's literal will make dates of times. */
function itemAssembler(node: SchemaNode, slots: Slots, readerOf: ReaderOf): Assemble | undefined {
  const assemble = assemblerOf(node, slots, readerOf);
  return memberOf(['', node], readerOf).isDate
    ? copying(assemble!, (time: number) => new Date(time))
    : assemble;
}

function collectionAssembler(node: Collection, slots: Slots, readerOf: ReaderOf): Assemble {
  const guide = readerOf(leavesOf(node)[0]);
  const inner = { repetition: node.repetition, definition: node.definition + 1 };
  const children = node.items.map((item) => itemAssembler(item, inner, readerOf));
  const isMap = node.kind === 'map';
  return () => {
    const [first, second] = children.map((child) => child?.());
    const { definitions, repetitions, count: entries } = guide.entries();
    const collections: unknown[] = [];
    let open: unknown[] | Map<unknown, unknown> | undefined;
    let item = 0;
    for (let entry = 0; entry < entries; entry++) {
      const repetition = repetitions[entry];
      const definition = definitions[entry];
      if (repetition > node.repetition) continue;
      if (repetition <= slots.repetition) {
        const collection = definition < node.definition ? null : isMap ? new Map() : [];
        if (definition >= slots.definition) collections.push(collection);
        open = definition < inner.definition ? undefined : collection!;
        if (open === undefined) continue;
      } else if (open === undefined || definition < inner.definition) {
        throw new Damage('a list goes on after its end');
      }
      const value = first === undefined ? null : first.values[item];
      if (Array.isArray(open)) open.push(value);
      else open.set(value, second === undefined ? null : second.values[item]);
      item++;
    }
    if ((first?.length ?? item) !== item || (second?.length ?? item) !== item) throw disagree();
    return { values: collections, length: collections.length };
  };
}

/** Undefined for a missing field. A date is left as its time. */
export function assemblerOf(node: SchemaNode, slots: Slots, readerOf: ReaderOf): Assemble | undefined {
  if (node.kind === 'missing') return undefined;
  if (node.kind === 'leaf') {
    const assemble = leafAssembler(readerOf(node), slots);
    return readerOf(node).type.holds === 'object'
      ? copying(assemble, (bytes: Buffer) => Buffer.from(bytes))
      : assemble;
  }
  return node.kind === 'group'
    ? groupAssembler(node, slots, readerOf)
    : collectionAssembler(node, slots, readerOf);
}
