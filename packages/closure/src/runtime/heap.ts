// The last resort for telling scopes apart. Only a heap snapshot shows which scope object a function holds.
import { load } from '../wire.js';

/** A snapshot takes about a second for every 20 MB, and several times the heap's size in memory. */
const MAX_HEAP = 128 * 2 ** 20;
const MARK = 'tsrddScopeProbe';

interface HeapSnapshot {
  readonly snapshot: {
    readonly meta: { node_fields: string[]; edge_fields: string[]; edge_types: [string[]] };
  };
  readonly nodes: number[];
  readonly edges: number[];
  readonly strings: string[];
}

const probe: { [MARK]?: unknown[] } = {};

/** The whole heap, with `functions` under `MARK`. The inspector's snapshot will not do: since Node 22 it comes later. */
function snapshotWith(functions: unknown[]): HeapSnapshot {
  probe[MARK] = functions;
  // Otherwise a variable that holds a small integer is left out.
  const stream = (load('node:v8') as typeof import('node:v8')).getHeapSnapshot({ exposeNumericValues: true });
  delete probe[MARK];
  const chunks: Buffer[] = [];
  for (let chunk = stream.read(); chunk !== null; chunk = stream.read()) chunks.push(chunk);
  return JSON.parse(Buffer.concat(chunks).toString()) as HeapSnapshot;
}

/** For each function, a number that stands for the scope that holds its variable. Undefined if the heap is too large. */
export function scopeIdentities(
  uses: readonly { fn: unknown; name: string }[],
): (number | undefined)[] | undefined {
  if (process.memoryUsage().heapUsed > MAX_HEAP) return undefined;
  const { snapshot, nodes, edges, strings } = snapshotWith(uses.map(({ fn }) => fn));
  const { node_fields: nodeFields, edge_fields: edgeFields, edge_types: edgeTypes } = snapshot.meta;
  const [countAt, typeAt, nameAt, targetAt] = [
    nodeFields.indexOf('edge_count'),
    ...['type', 'name_or_index', 'to_node'].map((field) => edgeFields.indexOf(field)),
  ];
  // A node is known by its offset in `nodes`. Its edges follow those of the node before it.
  const firstEdges = new Uint32Array(nodes.length / nodeFields.length + 1);
  for (let i = 0; i + 1 < firstEdges.length; i++) {
    firstEdges[i + 1] = firstEdges[i] + nodes[i * nodeFields.length + countAt] * edgeFields.length;
  }
  const search = (from: number, to: number, type: string, name: string | number): number | undefined => {
    const wanted = edgeTypes[0].indexOf(type);
    for (let at = from; at < to; at += edgeFields.length) {
      if (edges[at + typeAt] !== wanted) continue;
      if ((type === 'element' ? edges[at + nameAt] : strings[edges[at + nameAt]]) === name)
        return edges[at + targetAt];
    }
    return undefined;
  };
  const follow = (node: number | undefined, type: string, name: string | number): number | undefined =>
    node === undefined
      ? undefined
      : search(firstEdges[node / nodeFields.length], firstEdges[node / nodeFields.length + 1], type, name);

  const list = search(0, edges.length, 'property', MARK);
  return uses.map(({ name }, index) => {
    let scope = follow(follow(list, 'element', index), 'internal', 'context');
    while (scope !== undefined && follow(scope, 'context', name) === undefined)
      scope = follow(scope, 'internal', 'previous');
    return scope;
  });
}
