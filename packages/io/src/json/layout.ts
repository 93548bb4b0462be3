// Tells how a file's values are laid out, from its top and, where that fits two layouts, from the files beside it.
import type { JsonSource } from '@tsrdd/api/internal';
import { mapConcurrently } from '../concurrently.js';
import type { Sibling } from '../read/reader.js';
import { TextFile } from '../text/text-file.js';

export type JsonLayout = NonNullable<JsonSource['layout']>;

/** What the top of a file shows. A `loneArray` is the only line, so it may be the records or one record. */
type Shape = 'linesOfArrays' | 'linesOfOthers' | 'array' | 'documents' | 'loneArray' | 'loneArrayOfObjects';

/** The shapes of the files beside one. */
export type Neighbours = readonly Shape[];

/** How far to look for the end of a first line that starts an array. */
const LOOKAHEAD = 1024 * 1024;
/** The largest are looked at, since they are the likeliest to have a second line. */
const MOST_COMPARED = 16;

function isJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

/** Undefined until more is known. */
function shapeOfHead(head: string): Shape | undefined {
  if (head.startsWith('{')) {
    if (/^\{\s*$/.test(head)) return undefined;
    return /^\{[ \t]*[\r\n]\s*["}]/.test(head) ? 'documents' : 'linesOfOthers';
  }
  if (!head.startsWith('[')) return head === '' ? undefined : 'linesOfOthers';
  const end = head.search(/[\r\n]/);
  if (end === -1 || head.slice(end).trim() === '') return undefined;
  return isJson(head.slice(0, end)) ? 'linesOfArrays' : 'array';
}

async function shapeOf(text: TextFile): Promise<Shape> {
  let head = '';
  for await (const chunk of text.bytes()) {
    head = (head + chunk.toString('latin1')).replace(/^(\xef\xbb\xbf)?[ \t\r\n]*/, '');
    const shape = shapeOfHead(head);
    if (shape !== undefined) return shape;
    if (head.length > LOOKAHEAD) break;
  }
  return !head.startsWith('[')
    ? 'linesOfOthers'
    : /^\[\s*[{\]]/.test(head)
      ? 'loneArrayOfObjects'
      : 'loneArray';
}

function isNamedLines(path: string): boolean {
  return /\.(jsonl|ndjson)(\.\w+)?$/i.test(path);
}

export async function layoutOf(
  text: TextFile,
  source: JsonSource,
  isOwn: boolean,
  neighbours: Neighbours = [],
): Promise<JsonLayout> {
  if (source.layout !== undefined) return source.layout;
  if (isOwn || isNamedLines(text.file.path)) return 'lines';
  const shape = await shapeOf(text);
  if (shape === 'array' || shape === 'documents') return shape;
  if (shape === 'linesOfArrays' || shape === 'linesOfOthers') return 'lines';
  // Beside lines of objects, an array of objects is more of the same records.
  const suggestsLines =
    neighbours.includes('linesOfArrays') || (shape === 'loneArray' && neighbours.includes('linesOfOthers'));
  if (!suggestsLines || !neighbours.includes('array')) return suggestsLines ? 'lines' : 'array';
  text.warn(
    "its only line is an array, and the files beside it have both layouts. Its elements were read; { layout: 'lines' } " +
      'would make it one record.',
  );
  return 'array';
}

/** Makes a function from a file to the shapes of those in its folder. */
export async function neighboursOf(
  files: readonly Sibling[],
  source: JsonSource,
): Promise<(file: Sibling) => Neighbours | undefined> {
  const folders = new Map<string, Sibling[]>();
  for (const file of files) if (!folders.get(file.folder)?.push(file)) folders.set(file.folder, [file]);
  const mayBeAmbiguous = ({ file, layout }: Sibling): boolean =>
    layout === undefined && !isNamedLines(file.path);
  const looks = [...folders.values()]
    .filter((folder) => folder.length > 1 && folder.some(mayBeAmbiguous))
    .flatMap((folder) => folder.toSorted((a, b) => b.file.size - a.file.size).slice(0, MOST_COMPARED));
  const shapes = await mapConcurrently(looks, async (sibling) => {
    const text = await TextFile.open(sibling.file, source);
    const shape = await shapeOf(text).catch(async (error: unknown) => {
      throw await text.locate(error);
    });
    return shape.startsWith('lone') && !mayBeAmbiguous(sibling) ? 'linesOfArrays' : shape;
  });
  const found = new Map<string, Shape[]>();
  for (const [i, { folder }] of looks.entries())
    found.set(folder, [...new Set([...(found.get(folder) ?? []), shapes[i]])]);
  return ({ folder }) => found.get(folder);
}
