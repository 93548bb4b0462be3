import type { DataNode } from '../graph.js';
import { types } from '../runtime/node.js';
import { ShipError, type Visit } from './path.js';
import type { Walk } from './walk.js';

export function describeBuffer(walk: Walk, visit: Visit): DataNode {
  const buffer = visit.value as ArrayBuffer;
  walk.views.get(buffer)?.();
  walk.grow(buffer.byteLength, visit);
  return { kind: 'data', type: 'buffer', bytes: new Uint8Array(buffer.slice(0)) };
}

/** A view carries only the bytes that it shows, unless the capture holds another way to reach its buffer. */
export function describeView(walk: Walk, visit: Visit, type: string): DataNode {
  const view = visit.value as ArrayBufferView & { length?: number };
  const { buffer, byteOffset, byteLength, length = byteLength } = view;
  if (types.isSharedArrayBuffer(buffer)) {
    throw new ShipError(
      visit,
      'is a view of shared memory, which a copy would not share',
      'Capture a copy of it: view.slice().',
    );
  }
  const node: DataNode = { kind: 'data', type: 'view', items: [type, undefined, 0, length] };
  const share = (): void => {
    node.bytes = undefined;
    node.items = [type, walk.slot(buffer, visit, 'field', 'buffer'), byteOffset, length];
  };
  // Small Buffers are cut from one pool, and are not meant to overlap.
  const isPooled = type === 'Buffer' && buffer.byteLength === Buffer.poolSize;
  if (!isPooled && (walk.views.has(buffer) || walk.links.get(buffer))) {
    share();
    return node;
  }
  walk.grow(byteLength, visit);
  node.bytes = new Uint8Array(buffer.slice(byteOffset, byteOffset + byteLength));
  if (!isPooled) {
    walk.views.set(buffer, () => {
      walk.size -= byteLength;
      share();
    });
  }
  return node;
}
