// Which steps can run on part of a partition, and have their records stored on the way, with no function able to tell.
import type { Shipped, Step } from '@tsrdd/api/internal';
import type { GraphNode } from '@tsrdd/closure';
import { ticketsIn, type Destination, type Operator } from '@tsrdd/stage';
import { analyse } from '../engine/analysis.js';
import type { Captures } from '../engine/captures.js';
import { isState, nodesOf, usesOfCaptures } from './captured-state.js';
import { hasRejects } from './rejecting-steps.js';
import type { Vertex } from './vertex.js';

/** The rest count records or draw numbers. */
const STATELESS_STEPS =
  /^(?:map|flatMap|filter|keyBy|mapValues|flatMapValues|keys|values|asKey|filterByRange|lookup)$/;
/** Node's modules that only compute. */
const QUIET_MODULES =
  /^(?:node:)?(?:assert|buffer|crypto|os|path|perf_hooks|punycode|querystring|string_decoder|url|util|worker_threads|zlib)\b/;
/** Pieces run in any order, and may be thrown away, so they must do nothing that shows. */
const OUTWARD =
  /\b(?:console|fetch|globalThis|global|queueMicrotask|set(?:Timeout|Interval|Immediate)|process(?!\(|\.(?:env|pid|hrtime)\b))\b/;
const LOOP_OR_CALL =
  /\b(?:for|while)\b|(?<!Math\.)\b(?!(?:function|if|return|switch|Number|String)\b)[\w$]+\s*\(|[)\]]\(/;
/** An equality with a literal, or of a type, compares no two objects. */
const PLAIN_EQUALITY = /[=!]==?\s*(?:-?\d|['"`]|(?:null|undefined|void|true|false)\b)/g;
const IDENTITY = /[=!]=|\b(?:switch|(?:Weak)?(?:Map|Set)|is|has|get|includes|indexOf|lastIndexOf)\b/;

function stepsOf({ operator }: Vertex): Step[] {
  return operator.kind === 'steps' ? operator.steps.map(({ step }) => step) : [];
}

/** Whether a step has a loop or a call. Without one it costs less than storing its records would. */
export function mayBeCostly(captures: Captures, vertices: readonly Vertex[]): boolean {
  return [...ticketsIn(vertices.map(stepsOf))].some((ticket) =>
    LOOP_OR_CALL.test(Function.prototype.toString.call(captures.original(ticket))),
  );
}

/** How many of `vertices`, from the first, treat each record alone. Rejects are counted by whole partitions. */
export async function countStateless(
  captures: Captures,
  vertices: readonly Vertex[],
  mayReject = false,
): Promise<number> {
  let isLeaked = false;
  for (const [i, vertex] of vertices.entries()) {
    const steps = stepsOf(vertex);
    if (steps.length === 0 || !steps.every(({ kind }) => STATELESS_STEPS.test(kind))) return i;
    if (!mayReject && steps.some(hasRejects)) return i;
    for (const ticket of ticketsIn(steps)) {
      const summary = await analyse(captures, ticket);
      const { changes, leaks } = usesOfCaptures(summary);
      if (changes || nodesOf(summary.closure).some(hasEffects) || (isLeaked && summary.changesArguments))
        return i;
      isLeaked ||= leaks;
    }
  }
  return vertices.length;
}

/**
 * Storing makes two objects of one that stands twice, and parts the pieces' captures from those of the task. That shows
 * to a function which changes either, or compares objects by identity.
 */
export async function mayNoticeStoring(
  captures: Captures,
  rest: readonly (Operator | Destination)[],
): Promise<boolean> {
  const folds = rest.flatMap((it) => {
    const fold = 'summary' in it ? it.summary : 'combiner' in it ? it.combiner : undefined;
    return fold?.kind === 'aggregate' ? [fold] : [];
  });
  const seqOps = new Set<Shipped>(folds.map(({ seqOp }) => seqOp));
  const ofFolds = ticketsIn(folds);
  for (const ticket of ticketsIn(rest)) {
    const summary = await analyse(captures, ticket);
    const nodes = nodesOf(summary.closure);
    // A state that starts from a zero value is the fold's own, unless records get into it.
    const changesRecords = seqOps.has(ticket)
      ? summary.mutates(1) || (summary.mutates(0) && summary.retains(1))
      : summary.changesArguments && !ofFolds.has(ticket);
    // The variables of the function itself, which is the first node, are not shared with other steps.
    if (
      changesRecords ||
      (usesOfCaptures(summary).changes && nodes.slice(1).some(isState)) ||
      nodes.some(comparesObjects)
    )
      return true;
  }
  return false;
}

/** Whether running `operators` once for each piece gives the same records each time, and does nothing else. */
export async function areRepeatable(captures: Captures, operators: readonly Operator[]): Promise<boolean> {
  for (const ticket of ticketsIn(operators)) {
    const { hasEffects: isLoud, mutatesCaptures } = await analyse(captures, ticket);
    if (isLoud || mutatesCaptures) return false;
  }
  return true;
}

function hasEffects(node: GraphNode): boolean {
  if (node.kind === 'function') return OUTWARD.test(node.code.text);
  if (node.kind === 'handle') return node.handle.kind !== 'broadcast';
  if (node.kind !== 'reference') return node.kind === 'loader';
  const { module, path } = node;
  return module.kind === 'builtin'
    ? !QUIET_MODULES.test(module.name)
    : module.kind === 'global' && OUTWARD.test(path.join('.'));
}

function comparesObjects(node: GraphNode): boolean {
  return node.kind === 'function' && IDENTITY.test(node.code.text.replace(PLAIN_EQUALITY, ''));
}
