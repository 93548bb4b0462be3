import type { Class } from 'acorn';
import { LOCAL_CLASS_MARK } from '../graph.js';
import { insert } from '../source/edit.js';
import { LINE_BREAK, positionsIn } from '../source/render.js';
import type { FunctionEntry, FunctionView, Walk } from './walk.js';

/** A class declared inside a shipped function, as the source of a function that returns it. */
export interface TaskClass extends Pick<FunctionView, 'place' | 'internals'> {
  readonly id: string;
  readonly name: string;
  readonly source: string;
}

/** Marks each class that the function declares with its id, and notes those that can be declared without it. */
export function markTaskClasses(walk: Walk, { shape, place, internals, edits }: FunctionEntry): void {
  const slice = (start: number, end: number): string =>
    shape.source.slice(start - shape.offset, end - shape.offset);
  const idOf = ({ start, id }: Class): string => walk.identities.taskClassId(shape.source, start, id?.name);
  const markOf = (node: Class): string => `${LOCAL_CLASS_MARK}${idOf(node)}*/`;
  for (const { node: target, needs } of shape.localClasses) {
    edits.push(insert(target.body.start + 1, markOf(target)));
    if (!needs) continue;
    const ordered = [...needs].sort(([a], [b]) => a.start - b.start);
    const first = ordered[0][0].start;
    let [source, done] = ['()=>{', first];
    for (const [node, name] of ordered) {
      source += slice(done, node.start).match(LINE_BREAK)?.join('') ?? '';
      source += `const ${name}=${slice(node.start, node.body.start + 1)}${markOf(node)}${slice(node.body.start + 1, node.end)};`;
      done = node.end;
    }
    const name = needs.get(target)!;
    const start = (place.trace ?? positionsIn(shape.source, place))(first - shape.offset) ?? place;
    source += `return ${name}}`;
    walk.taskClasses.push({
      id: idOf(target),
      name,
      source,
      place: { ...start, script: place.script },
      internals,
    });
  }
}
