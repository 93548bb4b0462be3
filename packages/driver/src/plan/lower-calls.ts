// Works out what the tasks of `mapAsync` and `mapBatches` need to know. Loaded when a job first needs it.
import { hash } from 'node:crypto';
import { TsrddError } from '@tsrdd/api';
import { formatOrigin, type Calls, type Memo, type PlanNode } from '@tsrdd/api/internal';
import { graphOf, type GraphNode } from '@tsrdd/closure';
import type { MemoPlace } from '@tsrdd/io/worker';
import type { CallData } from '@tsrdd/stage';
import type { Engine } from '../engine/engine.js';
import type { Lowering } from './planner.js';
import { lineageOf, type Deferred } from './vertex.js';

/** Digests of a function. */
interface Identity {
  /** Of its source, and that of all the program's functions that it reaches. It is the same in every run. */
  readonly code: string;
  /** Of the values that those capture. */
  readonly values: string;
}

/** What a context has seen of calls. */
interface Seen {
  /** By code, the distinct steps that have it. */
  readonly steps: Map<string, string[]>;
  /** By path, the first step that used each memo. */
  readonly memos: Map<
    string,
    Identity & { readonly origin: PlanNode['origin']; readonly fn: WeakRef<object> }
  >;
}

const seenBy = new WeakMap<Engine, Seen>();

export async function callDataOf(how: Calls, { engine, node }: Lowering): Promise<Deferred<() => CallData>> {
  if (!seenBy.has(engine)) seenBy.set(engine, { steps: new Map(), memos: new Map() });
  const identity = await identityOf(how, engine);
  const step = stepOf(identity, node, seenBy.get(engine)!);
  const memo =
    how.memo && (await placeOf(how.memo, engine.captures.original(how.fn), identity, node, engine));
  return () => () => ({ step, memo, slots: engine.scheduler.slots });
}

async function identityOf({ fn }: Calls, engine: Engine): Promise<Identity> {
  const { nodes } = await graphOf(engine.captures.captureOf(fn));
  const digest = (bytes: Uint8Array | string): string => hash('sha256', bytes).slice(0, 32);
  const values = nodes.map((node) => (node.kind === 'function' ? node.values : node));
  return {
    code: digest([...new Set(nodes.flatMap(codeOf))].sort().join('\0')),
    values: digest(engine.encode(values)),
  };
}

function codeOf(node: GraphNode): string[] {
  if (node.kind === 'function') return [node.code.text.replace(/\s+/g, '')];
  return node.kind === 'reference'
    ? [['name' in node.module ? node.module.name : '', ...node.path].join('.')]
    : [];
}

/**
 * Two steps with one code differ by their order, so that neither a line number nor a captured address shows in a key.
 * Building the very same step again gives the same one.
 */
function stepOf({ code, values }: Identity, node: PlanNode, { steps }: Seen): string {
  const { callSite } = node.origin;
  const repeats = [...lineageOf(node)].filter(({ origin }) => origin.callSite === callSite).length;
  const known = steps.get(code) ?? [];
  const own = `${callSite} ${repeats} ${values}`;
  if (!known.includes(own)) steps.set(code, known).get(code)!.push(own);
  return `${code} ${known.indexOf(own)}`;
}

async function placeOf(
  memo: Memo,
  fn: object,
  identity: Identity,
  { origin }: PlanNode,
  engine: Engine,
): Promise<MemoPlace> {
  const [{ normalize, servicesOf }, { openMemo }] = await Promise.all([
    import('@tsrdd/io'),
    import('@tsrdd/io/worker'),
  ]);
  const { settings, captures, coordinator, monitor } = engine;
  const { memos } = seenBy.get(engine)!;
  const path = normalize(memo.path);
  if (!memos.has(path)) memos.set(path, { ...identity, origin, fn: new WeakRef(fn) });
  const first = memos.get(path)!;
  const both = `${formatOrigin(origin)} uses the memo ${path}, as ${formatOrigin(first.origin)} does`;
  if (first.code !== identity.code)
    throw new TsrddError(
      'INVALID_ARGUMENT',
      `${both} with another function. Each would get the other's results, so give each a folder.`,
      origin,
    );
  if (first.values !== identity.values && first.fn.deref() !== fn)
    monitor.warnOnce(
      `${both}, but its function captures other values. If those change its results, give it a folder of its own.`,
    );
  const place = { path, code: identity.code, services: servicesOf(settings) };
  const context = { fileSystems: captures.withOriginals(memo.fileSystems), tempDir: () => settings.tempDir };
  coordinator.addMemo(path, () => openMemo(place, context));
  return place;
}
