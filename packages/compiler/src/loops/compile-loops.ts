// Decides how many of the steps after a source to compile.
import type { CompiledLoop } from '../runtime/compiled.js';
import { ROWS_AS_TEXT } from '../sinks/shuffle.js';
import { LoopWriter, type LoopInput } from './loop-writer.js';

export interface Compilation {
  /** The most ambitious first. A task moves on to the next if too many of its records fall back. */
  readonly loops: readonly CompiledLoop[];
  readonly idioms: readonly string[];
  readonly sendsRowsAsText: boolean;
  /** The first thing that stopped more. */
  readonly obstacle: string | undefined;
}

export function compileLoops(input: LoopInput): Compilation {
  const loops: CompiledLoop[] = [];
  let idioms: readonly string[] | undefined;
  let obstacle: string | undefined;
  // With no step, a loop only builds records, which gains nothing unless they are rows.
  const fewest = input.input.format === 'text' || input.input.format === 'pairs' ? 1 : 0;
  for (let count = input.steps.length; count >= fewest;) {
    const writer = new LoopWriter(input, count);
    const loop = writer.write();
    const drops = input.steps.slice(0, count).some(({ kind }) => kind === 'filter' || kind === 'flatMap');
    if (loop !== undefined && (drops || writer.idioms.includes(ROWS_AS_TEXT) || !writer.source.parsesAgain)) {
      loops.push(loop);
      idioms ??= writer.idioms;
    }
    obstacle ??= writer.obstacle?.reason;
    if (loop !== undefined && writer.obstacle === undefined) break;
    count = Math.min(count - 1, writer.obstacle?.step ?? count);
  }
  return { loops, idioms: idioms ?? [], sendsRowsAsText: idioms?.includes(ROWS_AS_TEXT) ?? false, obstacle };
}
