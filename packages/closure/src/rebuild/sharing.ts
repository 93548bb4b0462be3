// Decides which parts of a graph a worker builds once, and which it builds for each task.
import { getOrInsert, reachable } from '../collections.js';
import { isLink, type GraphNode, type Property, type Slot } from '../graph.js';

/**
 * Tasks share what holds no state, and leads to none. A class counts as that, since it is reset instead. If their
 * functions change nothing, they share data too, unless it leads to something of a task's own, such as an accumulator.
 */
export function sharingTest(nodes: readonly GraphNode[], isReadOnly: boolean): (index: number) => boolean {
  const holdsState = (index: number): boolean => {
    const node = nodes[index];
    if (node.kind === 'function') return node.mutable === true && !node.class;
    if (node.kind === 'loader') return node.copies !== undefined;
    return node.kind !== 'reference' && node.kind !== 'prototype' && node.kind !== 'symbol';
  };
  const users = leadingTo(nodes, holdsState, (node) =>
    node.kind === 'function' && !node.class ? [node.values] : [],
  );
  const isChangeable = (index: number): boolean => holdsState(index) || users.has(index);
  // Every function that uses a class reaches its state, whether or not it captured the class.
  const hasClassState = (): boolean => leadingTo(nodes, isChangeable, classSlots).size > 0;
  if (!isReadOnly || hasClassState()) return (index) => !isChangeable(index);
  const isData = (index: number): boolean =>
    nodes[index].kind === 'data' || nodes[index].kind === 'serialized';
  const ownedByTask = leadingTo(nodes, (index) => !isData(index) && isChangeable(index), dataSlots);
  return (index) => !isChangeable(index) || (isData(index) && !ownedByTask.has(index));
}

type SlotLists = (readonly Slot[] | undefined)[];

/** The targets that some node holds, and all nodes from which `slotsOf` leads to one. */
function leadingTo(
  nodes: readonly GraphNode[],
  isTarget: (index: number) => boolean,
  slotsOf: (node: GraphNode) => SlotLists,
): Set<number> {
  const holders = new Map<number, number[]>();
  nodes.forEach((node, index) => {
    for (const slots of slotsOf(node))
      for (const slot of slots ?? []) if (isLink(slot)) getOrInsert(holders, slot[0], () => []).push(index);
  });
  return reachable([...holders.keys()].filter(isTarget), (index) => holders.get(index));
}

function classSlots(node: GraphNode): SlotLists {
  if (node.kind !== 'function' || !node.class) return [];
  const { staticPrivates, prototypeProperties } = node.class;
  return [node.values, staticPrivates, propertySlots(node.properties), propertySlots(prototypeProperties)];
}

function dataSlots(node: GraphNode): SlotLists {
  if (node.kind !== 'data') return [];
  return [node.items, node.values, node.privates, propertySlots(node.properties), [node.prototype]];
}

function propertySlots(properties: readonly Property[] | undefined): Slot[] | undefined {
  return properties?.flatMap(({ value, accessor = [] }) => [value, ...accessor]);
}
