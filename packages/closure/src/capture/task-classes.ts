import type { Edit } from '../source/edit.js';
import { LINE_BREAK, tracer } from '../source/render.js';
import type { Reader, TaskClass } from './session.js';

/** For each portable class declared in a function: a function, in the same scopes, that declares only that class. */
export function taskClassesOf(
  { shape, place, internals }: Reader,
  ids: readonly string[],
  marks: readonly Edit[],
): TaskClass[] {
  const { localClasses, offset } = shape;
  const slice = (start: number, end: number): string => shape.source.slice(start - offset, end - offset);

  return localClasses.flatMap((target, index) => {
    if (!target.portable) return [];
    const needed = new Map([[index, target.name ?? 'Anonymous']]);
    for (const at of needed.keys()) for (const [name, used] of localClasses[at].uses) needed.set(used, name);
    const ordered = [...needed].sort(([a], [b]) => a - b);
    const first = localClasses[ordered[0][0]].start;
    let source = '()=>{';
    let done = first;
    for (const [at, name] of ordered) {
      const { start, bodyStart, end } = localClasses[at];
      source += slice(done, start).match(LINE_BREAK)?.join('') ?? '';
      source += `const ${name}=${slice(start, bodyStart)}${marks[at].text}${slice(bodyStart, end)};`;
      done = end;
    }
    const name = needed.get(index)!;
    const start = (place.trace ?? tracer(shape.source, place))(first - offset) ?? place;
    return {
      id: ids[index],
      name,
      source: `${source}return ${name}}`,
      place: { ...start, script: place.script },
      internals,
    };
  });
}
