// Turns a function's source into the expression that a worker compiles.
import { BoundedMemo } from '@tsrdd/api/internal';
import { getOrInsert } from '../collections.js';
import { HOOKS, type Code } from '../graph.js';
import { insert, type Edit } from './edit.js';
import type { FreeName, Shape } from './shape.js';

/** Stands for `import`, and is as long, so that columns stay put. */
export const IMPORT = '$mport';

export interface Position {
  readonly file: string;
  readonly line: number;
  readonly column: number;
}

/** Where a function is in the program's files. */
export interface Location extends Position {
  /** Where an offset of its source came from, if a source map moves things about. */
  readonly trace?: (offset: number) => Position | undefined;
}

export interface Rendering {
  readonly shape: Shape;
  readonly place: Location;
  readonly name: string;
  readonly strict: boolean;
  /** One that is `inCell` lives in an object, `{ v }`, because several functions share it. */
  readonly variables: readonly { readonly free: FreeName; readonly inCell?: boolean }[];
  readonly constants: string[];
  readonly edits: Edit[];
}

const codes = new WeakMap<Location, BoundedMemo<Code>>();

/** Rendering a large class is slow, and a loop ships the same one again and again. */
export function codeOf(rendering: Rendering): Code {
  const { place, name, strict, variables, edits } = rendering;
  const key = JSON.stringify([name, strict, variables.map(({ free, inCell }) => [free.name, inCell]), edits]);
  return getOrInsert(codes, place, () => new BoundedMemo(8)).get(key, () => render(rendering));
}

function render({ shape, place, name, strict, variables, constants, edits }: Rendering): Code {
  const all = [...edits, ...(shape.class?.edits ?? [])];
  for (const { start } of shape.imports) all.push({ start, end: start + 'import'.length, text: IMPORT });
  for (const { start, end, name: cell, shorthand } of variables.flatMap((it) =>
    it.inCell ? it.free.references : [],
  ))
    all.push({ start, end, text: shorthand ? `${cell}:${cell}.v` : `${cell}.v` });
  // As a property, the function takes its name from the key.
  const key = JSON.stringify(name === '__proto__' ? '' : name);
  let [before, after] = [`({${key}:`, `\n})[${key}]`];
  if (shape.key) {
    all.push({ ...shape.key, text: key });
    const part = shape.form === 'method' ? 'value' : shape.form;
    [before, after] = [`${HOOKS}.describe({`, `\n},${key}).${part}`];
  }
  const { file, line, column } = place;
  const text = before + apply(shape, all, place) + after;
  const names = variables.map(({ free }) => free.name);
  return { text, variables: names, constants, strict, file, line, column: column - before.length };
}

/** Applies `edits`, and pads the result so that as much as possible stands where it does in the program's file. */
function apply({ source, offset, breaks }: Shape, edits: Edit[], place: Location): string {
  const original = place.trace ?? (edits.length > 0 ? positionsIn(source, place) : undefined);
  const points = original ? breaks.map((at) => insert(at, '')) : [];
  const isBreak = new Set(points);
  // The sort is stable: at one offset, padding comes first, then insertions in order, then a replacement.
  const ordered = [...points, ...edits].sort((a, b) => a.start - b.start || a.end - b.end);

  let text = '';
  let done = offset;
  let { line, column } = place;
  const append = (part: string): void => {
    text += part;
    const lines = part.split(LINE_BREAK);
    line += lines.length - 1;
    column = lines.length > 1 ? lines.at(-1)!.length : column + part.length;
  };
  for (const edit of ordered) {
    if (edit.start < done) continue;
    append(source.slice(done - offset, edit.start - offset) + edit.text);
    done = edit.end;
    const target = isBreak.has(edit) ? original?.(edit.start - offset) : undefined;
    if (target?.file !== place.file || target.line - line > MAX_PADDING) continue;
    if (target.line > line) append('\n'.repeat(target.line - line));
    if (target.line === line && target.column > column && target.column - column < MAX_PADDING) {
      append(' '.repeat(target.column - column));
    }
  }
  return text + source.slice(done - offset);
}

const MAX_PADDING = 2000;
export const LINE_BREAK = /\r\n|[\n\r\u2028\u2029]/g;

/** Gives the position of each offset of `source`, which starts at `start`. */
export function positionsIn(source: string, start: Position): (offset: number) => Position {
  const lineStarts = Array.from(source.matchAll(LINE_BREAK), (match) => match.index + match[0].length);
  return (offset) => {
    const line = lineStarts.findLastIndex((lineStart) => lineStart <= offset) + 1;
    const column = line === 0 ? start.column + offset : offset - lineStarts[line - 1];
    return { file: start.file, line: start.line + line, column };
  };
}
