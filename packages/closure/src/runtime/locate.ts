// Finds where a function was written, so that stacks point there and installed code is told from the program's.
import type { SourceMapPayload } from 'node:module';
import { BoundedMemo } from '@tsrdd/api/internal';
import { getOrInsert } from '../collections.js';
import { LINE_BREAK, positionsIn, type Location, type Position } from '../source/render.js';
import { shapeOf } from '../source/shape.js';
import { inspector, type Script, type ScriptLocation } from './inspector.js';
import { fs, modules, path } from './node.js';
import { toPath } from './paths.js';

export interface Located extends Location {
  /** The file that Node loaded, which a source map may trace back to `file`. */
  readonly script: string;
  readonly isModule?: boolean;
  /** It could not be traced, and was put at the call site. */
  readonly guessed?: boolean;
}

export function parseCallSite(callSite: string): Position {
  const [, file = callSite, line = 1, column = 1] = /^(.*):(\d+):(\d+)$/.exec(callSite) ?? [];
  return { file, line: Number(line) - 1, column: Number(column) - 1 };
}

const located = new BoundedMemo<Located>(4096);

/**
 * `location` spares a question to the inspector if the caller has it. Where the function cannot be traced, it
 * is put at the call site.
 */
export function locate(fn: Function, source: string, callSite: string, location?: ScriptLocation): Located {
  const key = location
    ? `${location.scriptId}:${location.lineNumber}:${location.columnNumber}`
    : `${callSite} ${source}`;
  return located.get(key, () => {
    const caller = parseCallSite(callSite);
    const inCaller = findInFile(caller, source, location);
    if (inCaller) return inCaller;
    location ??= inspector()?.locationOf(fn);
    const script = location && inspector()!.script(location.scriptId);
    return script?.url
      ? inScript(script, source, location!)
      : { ...caller, script: caller.file, guessed: true };
  });
}

const texts = new BoundedMemo<string>(16);

function textOfFile(file: string): string {
  return texts.get(file, () => {
    try {
      return fs.readFileSync(file, 'utf8');
    } catch {
      // Not a file (the REPL), or not ours to read: the inspector is asked instead.
      return '';
    }
  });
}

/** Most functions stand, unchanged, in the file that ships them. Looking there is far quicker than the debugger. */
function findInFile(
  caller: Position,
  source: string,
  location: ScriptLocation | undefined,
): Located | undefined {
  const text = textOfFile(caller.file);
  const first = text.indexOf(source);
  if (first < 0) return undefined;
  const positionOf = positionsIn(text, { file: caller.file, line: 0, column: 0 });
  const near = location ? { line: location.lineNumber, column: location.columnNumber } : caller;
  const distance = ({ line, column }: Position): number =>
    Math.abs(line - near.line) * 1e4 + Math.abs(column - near.column) + (line < near.line ? 5e3 : 0);
  let best = positionOf(first);
  for (let at = text.indexOf(source, first + 1); at >= 0; at = text.indexOf(source, at + 1)) {
    const position = positionOf(at);
    if (distance(position) < distance(best)) best = position;
  }
  // The same text may stand in the caller too, as a string or as a twin of another file's function.
  const lastLine = best.line + (source.match(LINE_BREAK)?.length ?? 0);
  if (location && (location.lineNumber < best.line || location.lineNumber > lastLine)) return undefined;
  return { ...best, script: caller.file };
}

function inScript(script: Script, source: string, location: ScriptLocation): Located {
  const { file, isModule } = script;
  const start = startOf(source, file, location);
  const map = sourceMapOf(script);
  if (!map) return { ...start, script: file, isModule };
  const generated = positionsIn(source, start);
  const trace = (offset: number): Position | undefined => {
    const { line, column } = generated(offset);
    const entry = map.findEntry(line, column);
    if (!('originalSource' in entry) || entry.originalSource === undefined) return undefined;
    return {
      file: resolveSource(entry.originalSource, file),
      line: entry.originalLine,
      column: entry.originalColumn,
    };
  };
  return { ...(trace(0) ?? start), trace, script: file, isModule };
}

/** V8 locates a function at its parameter list, and a class at its constructor's. */
function startOf(source: string, file: string, { lineNumber, columnNumber }: ScriptLocation): Position {
  const lines = source.slice(0, shapeOf(source)?.located ?? 0).split(LINE_BREAK);
  const column = lines.length > 1 ? 0 : Math.max(0, columnNumber - lines[0].length);
  return { file, line: Math.max(0, lineNumber - lines.length + 1), column };
}

function resolveSource(source: string, script: string): string {
  return /^[a-z]{2,}:/i.test(source) ? toPath(source) : path.resolve(path.dirname(script), source);
}

type SourceMap = InstanceType<typeof modules.SourceMap>;
const maps = new WeakMap<Script, SourceMap | undefined>();

/** A map that Node itself would apply to a stack, or one that a test runner put inline. */
function sourceMapOf(script: Script): SourceMap | undefined {
  const { url, file, sourceMapURL } = script;
  if (!sourceMapURL) return undefined;
  return getOrInsert(
    maps,
    script,
    () => modules.findSourceMap(url) ?? modules.findSourceMap(file) ?? inlineMap(sourceMapURL),
  );
}

function inlineMap(dataUrl: string): SourceMap | undefined {
  const base64 = /^data:.*?;base64,(.*)$/.exec(dataUrl)?.[1];
  if (base64 === undefined) return undefined;
  try {
    return new modules.SourceMap(JSON.parse(Buffer.from(base64, 'base64').toString()) as SourceMapPayload);
  } catch {
    // A damaged map costs only the precision of stacks.
    return undefined;
  }
}

/** esbuild and Bun name each file of a bundle in a comment above its code. */
const BANNER = /^[ \t]*\/\/ (\S+\.[cm]?[jt]sx?)$/gm;
const banners = new BoundedMemo<{ line: number; isPackage: boolean }[]>(16);

/** Whether a bundler has copied the function there from an installed package. A minified bundle shows no sign. */
export function isBundledPackage({ file, script, line }: Located): boolean {
  const isInstalled = (name: string): boolean => /(?:^|[\\/])node_modules[\\/]/.test(name);
  if (file !== script) return isInstalled(file) && !isInstalled(script);
  const found = banners.get(file, () => {
    const text = textOfFile(file);
    if (!text.includes('node_modules')) return [];
    const positionOf = positionsIn(text, { file, line: 0, column: 0 });
    return Array.from(text.matchAll(BANNER), (match) => ({
      line: positionOf(match.index).line,
      isPackage: isInstalled(match[1]),
    }));
  });
  return found.findLast((banner) => banner.line <= line)?.isPackage ?? false;
}
