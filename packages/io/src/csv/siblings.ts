// What only a look at several files of one read can show.
import { TsrddError } from '@tsrdd/api';
import { describe, type CsvSource } from '@tsrdd/api/internal';
import { mapConcurrently } from '../concurrently.js';
import { nameOf } from '../fs/paths.js';
import type { Provenance } from '../read/manifest.js';
import type { Sibling } from '../read/reader.js';
import { TextFile } from '../text/text-file.js';
import { placesOf, type ColumnOrder } from './row-parser.js';
import { findTable, type CsvHead } from './head.js';

/** If this many parts agree on their first row, it is a header. */
const PARTS_COMPARED = 16;

/** `part-00000`, then what Spark adds: an id for the save, a bucket, and a number for each file of a task. */
const PART =
  /^part-(?:[mr]-)?\d{5,}(?<save>-[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12})?(?:_\d+)?(?<count>[-.]c\d{3,})?(?:\.|$)/;

export async function tableOf(
  { file, layout }: Pick<Sibling, 'file' | 'layout'>,
  source: CsvSource,
): Promise<CsvHead | undefined> {
  const text = await TextFile.open(file, source);
  try {
    return await findTable(text, source, layout as Provenance | undefined);
  } catch (error) {
    throw await text.locate(error);
  }
}

function haveSameNames(a: readonly string[], b: readonly string[]): boolean {
  return a.length === b.length && JSON.stringify(a.toSorted()) === JSON.stringify(b.toSorted());
}

/** The parts of one save have one header or none, so first rows that differ are data. */
export async function refuseHeadlessParts(files: readonly Sibling[], source: CsvSource): Promise<void> {
  const saves = new Map<string, Sibling[]>();
  for (const sibling of files) {
    const name = PART.exec(nameOf(sibling.file.path))?.groups;
    if (name === undefined || sibling.layout !== undefined) continue;
    if (name.save === undefined && name.count === undefined && !sibling.isMarkedDone) continue;
    const key = `${sibling.folder}/${name.save ?? ''}`;
    const parts = saves.get(key) ?? [];
    if (parts.length < PARTS_COMPARED) saves.set(key, [...parts, sibling]);
  }
  for (const parts of saves.values()) {
    if (parts.length < 2) continue;
    const tables = await mapConcurrently(parts, (part) => tableOf(part, { ...source, arrays: true }));
    const tops = parts.flatMap(({ file }, i) =>
      tables[i]?.names ? { file, ...tables[i], names: tables[i].names } : [],
    );
    const [first] = tops;
    const other = tops.find(
      ({ names, width }) => width === first.width && !haveSameNames(names, first.names),
    );
    if (other === undefined) continue;
    throw new TsrddError(
      'MALFORMED_INPUT',
      `${first.file.path} starts with ${describe(first.header?.text)}, but ${other.file.path}, from the same save, ` +
        `with ${describe(other.header?.text)}. Spark writes no header unless it is asked to: pass { header: false }, ` +
        'or names for the columns. If each file has its own header, pass { header: true }.',
    );
  }
}

/** What is often packed with tables, and may pass for one of a single column. */
const NOTES =
  /\/(readme|licen[cs]e|copying|citation|changelog)([-_][^/.]*)?(\.(txt|rst))?$|\.(md|markdown)$/i;

export function warnOfNotes(files: readonly Sibling[]): void {
  for (const { file } of files)
    if (NOTES.test(file.path))
      file.warn(
        `${file.path} was read as a table, but is named like a note. To leave it out, end the path with /*.csv, ` +
          'which works in a zip too. If it is a table, name its delimiter.',
      );
}

export async function firstNames(
  files: readonly Sibling[],
  source: CsvSource,
): Promise<readonly string[] | undefined> {
  for (const file of files) {
    const table = await tableOf(file, source);
    if (table !== undefined) return table.names;
  }
  return undefined;
}

/** Rows that are arrays have no names, so their cells are put in the order of the first file's. */
export function orderOfColumns(text: TextFile, { names = [], width }: CsvHead, first = names): ColumnOrder {
  if (names.length === first.length && names.every((name, i) => name === first[i])) return undefined;
  const places = placesOf(names);
  if (haveSameNames(names, first) && places.size === names.length)
    return Array.from({ length: width }, (_, i) => (i < first.length ? places.get(first[i])! : i));
  text.warn(
    `its header is ${describe(names.join())}, but the first file's is ${describe(first.join())}, so its rows have ` +
      'other columns in the same positions. Without { arrays: true }, each cell comes under its name.',
  );
  return undefined;
}
