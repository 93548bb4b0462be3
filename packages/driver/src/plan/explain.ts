import type { CompiledSource } from '@tsrdd/api';
import { formatOrigin, type PlanNode } from '@tsrdd/api/internal';
import type { Engine } from '../engine/engine.js';
import type { Job } from '../scheduler/job.js';
import type { End } from './compile-stage.js';
import { describePlacement } from './placement.js';
import type { Planner } from './planner.js';
import { previewFields } from './provide-fields.js';
import { reusers, type ReuseNote } from './reuse.js';
import { previewStage } from './stages.js';
import type { Vertex } from './vertex.js';

/** The text of `toDebugString`: the stages of a planned node, inputs first. */
export async function explain(root: PlanNode, planner: Planner, engine: Engine, job: Job): Promise<string> {
  const compiled = await compiledSources(root, planner, engine, job);
  const stages = stagesOf(root, planner);
  const ends = [...stages.keys()].sort(byId);
  const numbers = new Map(ends.map((end, i) => [end, i + 1]));
  const lines = ends.flatMap((end) => {
    const nodes = [...stages.get(end)!].sort(byId);
    // One call may make several nodes. Its last stands for it, with the shuffles of them all.
    const calls = new Map(nodes.map((node) => [node.origin, node]));
    const notes = new Map(nodes.map((node) => [node.origin, [] as string[]]));
    for (const node of nodes) notes.get(node.origin)!.push(...shuffleNotes(node, planner, numbers));
    for (const [origin, own] of notes)
      own.push(...(compiled.get(end) ?? []).filter(({ source }) => source === origin).flatMap(compilerNotes));
    return [
      `Stage ${numbers.get(end)}`,
      ...reuseNotes(reusers.get(engine)?.notes.get(end)),
      ...[...calls].flatMap(([origin, node]) => [`  ${describeNode(node, planner)}`, ...notes.get(origin)!]),
    ];
  });
  return lines.join('\n');
}

/** What each stage would compile, by the node that it ends in, if whole records of `root` were asked for. */
async function compiledSources(
  root: PlanNode,
  planner: Planner,
  engine: Engine,
  job: Job,
): Promise<Map<PlanNode, CompiledSource[]>> {
  const found = new Map<PlanNode, CompiledSource[]>();
  const site = { origin: { ...root.origin, operation: `an action on ${root.origin.operation}` } };
  const narrow = await previewFields(engine, job, planner.planned(root)!.vertex);
  const seen = new Set<Vertex>();
  const stages: [Vertex, End, PlanNode][] = [[planner.planned(root)!.vertex, { kind: 'result', site }, root]];
  // The list grows while it is walked.
  for (const [vertex, end, last] of stages) {
    const [compiled, stored] = await previewStage(engine, vertex, end);
    if (compiled.length > 0) found.set(last, [...(found.get(last) ?? []), ...compiled]);
    for (const input of stored.filter((each) => !seen.has(each))) {
      seen.add(input);
      const { source, operator } = input;
      if (source === undefined || (input.cache !== undefined && input !== vertex)) {
        stages.push([
          input,
          {
            kind: 'cache',
            site: {
              origin: {
                ...operator.site.origin,
                operation: `the cache of ${operator.site.origin.operation}`,
              },
            },
          },
          last,
        ]);
      } else {
        const { writer, combiner } = source;
        stages.push([
          writer,
          { kind: 'shuffle', combiner, needs: narrow.get(source), site: operator.site },
          writer.node ?? writer.parents[0].node ?? last,
        ]);
      }
    }
  }
  return found;
}

function compilerNotes({ fields, steps, idioms, obstacle }: CompiledSource): string[] {
  const onBytes = idioms.length > 0 ? ` (on bytes: ${idioms.join(', ')})` : '';
  return [
    fields && `    builds ${fields.length > 0 ? `only ${fields.join(', ')}` : 'no field'}`,
    steps.length > 0 && `    compiles ${steps.map(({ operation }) => operation).join(', ')}${onBytes}`,
    obstacle && `    compiles no more: ${obstacle}`,
  ].filter((note) => typeof note === 'string');
}

function reuseNotes(note: (ReuseNote & { of: number }) | undefined): string[] {
  return note
    ? [
        `  reused ${note.tasks} of ${note.of} tasks`,
        ...note.changes.map((change) => `  not reused: ${change}`),
      ]
    : [];
}

function byId(a: PlanNode, b: PlanNode): number {
  return a.id - b.id;
}

/** The nodes of each stage, by the node that it ends in. */
function stagesOf(root: PlanNode, planner: Planner): Map<PlanNode, Set<PlanNode>> {
  const stages = new Map([[root, new Set([root])]]);
  // Both collections grow while they are walked.
  for (const nodes of stages.values()) {
    for (const node of nodes) {
      const { shuffled } = planner.planned(node)!;
      for (const [i, parent] of node.parents.entries()) {
        if (!shuffled[i]) nodes.add(parent);
        else if (!stages.has(parent)) stages.set(parent, new Set([parent]));
      }
    }
  }
  return stages;
}

function describeNode(node: PlanNode, planner: Planner): string {
  const { partitions, placement } = planner.planned(node)!.vertex;
  const name = planner.nameOf(node);
  const facts = [
    placement ? describePlacement(placement) : `${partitions} partition${partitions === 1 ? '' : 's'}`,
    ...(planner.isCached(node) ? ['cached'] : []),
  ];
  return `${formatOrigin(node.origin)}${name === undefined ? '' : ` "${name}"`} [${facts.join(', ')}]`;
}

function shuffleNotes(node: PlanNode, planner: Planner, numbers: ReadonlyMap<PlanNode, number>): string[] {
  return planner.planned(node)!.shuffled.map((shuffled, i) => {
    const parent = node.parents[i];
    return shuffled
      ? `    shuffles the output of stage ${numbers.get(parent)}`
      : `    skips a shuffle: the output of ${parent.origin.operation} is partitioned this way already`;
  });
}
