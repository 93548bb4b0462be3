// The last resort for what the inspector's copies of scopes do not show: which scope a function holds, and its `this`.
import { getOrInsert } from '../collections.js';
import { load } from '../wire.js';
import { inspector } from './inspector.js';

/** A snapshot takes about a second for every 20 MB, and several times the heap's size in memory. */
const MAX_HEAP = 256 * 2 ** 20;

interface HeapSnapshot {
  readonly snapshot: {
    readonly meta: { node_fields: string[]; edge_fields: string[]; edge_types: [string[]] };
  };
  readonly nodes: number[];
  readonly edges: number[];
  readonly strings: string[];
}

/** Gives the id of the scope in which `fn` has a variable, and of that variable's value. */
type Lookup = (fn: Function, name: string) => { scope: number; value: number } | undefined;

let latest: Lookup | undefined;

export type VariableUse = readonly [fn: Function, name: string];

/** What the last heap snapshots showed, so that a loop which ships the same closures takes only one. */
const knownScopes = new WeakMap<Function, Map<string, { snapshot: object; scope: number | undefined }>>();

/** Undefined if the heap is too large, or does not tell. A snapshot that is taken serves the `others` too. */
export function inOneScope(
  a: VariableUse,
  b: VariableUse,
  others: readonly VariableUse[],
): boolean | undefined {
  const compare = (): boolean | undefined | null => {
    const [ours, theirs] = [a, b].map(([fn, name]) => knownScopes.get(fn)?.get(name));
    if (!ours || ours.snapshot !== theirs?.snapshot) return null;
    return ours.scope === undefined || theirs.scope === undefined ? undefined : ours.scope === theirs.scope;
  };
  const [lookUp, snapshot] = [compare() === null && readHeap(), {}];
  if (lookUp)
    for (const [fn, name] of others)
      getOrInsert(knownScopes, fn, () => new Map()).set(name, { snapshot, scope: lookUp(fn, name)?.scope });
  return compare() ?? undefined;
}

/** The `this` of an arrow function. One snapshot serves all that are asked about before the program goes on. */
export function receiverInHeap(fn: Function): unknown {
  const found = latest?.(fn, 'this') ?? (latest = readHeap())?.(fn, 'this');
  return found && inspector()!.objectInHeap(found.value);
}

/** The inspector's own snapshot will not do: since Node 22 it comes later. */
function readHeap(): Lookup | undefined {
  if (process.memoryUsage().heapUsed > MAX_HEAP) return undefined;
  // Otherwise a variable that holds a small integer is left out.
  const stream = (load('node:v8') as typeof import('node:v8')).getHeapSnapshot({ exposeNumericValues: true });
  const chunks: Buffer[] = [];
  for (let chunk = stream.read(); chunk !== null; chunk = stream.read()) chunks.push(chunk);
  const { snapshot, nodes, edges, strings } = JSON.parse(Buffer.concat(chunks).toString()) as HeapSnapshot;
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
  const follow = (node: number | undefined, type: string, name: string): number | undefined => {
    if (node === undefined) return undefined;
    const wanted = edgeTypes[0].indexOf(type);
    const row = node / nodeFields.length;
    for (let at = firstEdges[row]; at < firstEdges[row + 1]; at += edgeFields.length)
      if (edges[at + typeAt] === wanted && strings[edges[at + nameAt]] === name) return edges[at + targetAt];
    return undefined;
  };
  // V8's optimised code holds on to these, so they are emptied.
  queueMicrotask(() => {
    nodes.length = edges.length = strings.length = 0;
    latest = undefined;
  });
  const idAt = nodeFields.indexOf('id');
  return (fn, name) => {
    const id = inspector()!.idInHeap(fn);
    let node = 0;
    while (node < nodes.length && nodes[node + idAt] !== id) node += nodeFields.length;
    let scope = node < nodes.length ? follow(node, 'internal', 'context') : undefined;
    while (scope !== undefined && follow(scope, 'context', name) === undefined)
      scope = follow(scope, 'internal', 'previous');
    return scope === undefined ? undefined : { scope, value: nodes[follow(scope, 'context', name)! + idAt] };
  };
}
