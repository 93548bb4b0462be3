// A file may be valid as it was read, and yet look as if its author meant something else. Such a reading stands, with
// a warning that names the option for the other one. Giving that option, either way, settles the doubt.
import { describe, type CsvSource } from '@tsrdd/api/internal';
import { COMMENTS, ONE_COLUMN } from './advice.js';
import type { Row } from './sample.js';
import { OUTLINED_CELLS } from './scanning.js';
import type { CsvHead } from './head.js';

/** Numbers, amounts, dates and times. */
export function isFigure(cell: string | undefined): boolean {
  return cell !== undefined && /^\s*[-+(]?\p{Sc}?\s?[.,]?\d[-+\d\s.,:/'%)eETZ\p{Sc}]*$/u.test(cell);
}

function isMissing(cell: string | undefined): boolean {
  return cell === undefined || /^\s*(|n\/?a|nan|null|none|nil|\\N|[-?.]+)\s*$/i.test(cell);
}

function isWord(cell: string | undefined): boolean {
  return !isFigure(cell) && !isMissing(cell);
}

/** Whether a column of `rows` has figures, and nothing else. */
function holdsFigures(rows: readonly Pick<Row, 'cells'>[], column: number): boolean {
  return (
    !rows.some(({ cells }) => isWord(cells[column])) && rows.some(({ cells }) => isFigure(cells[column]))
  );
}

function namesFigures({ cells }: Row, body: readonly Row[]): boolean {
  return cells.some((name, i) => isWord(name) && holdsFigures(body, i));
}

/** Years, months and days name the columns of many tables. */
function isPeriod(cell: string | undefined): boolean {
  return cell !== undefined && /^\s*((1[89]|2[01])\d\d([-/]\d+)*|\d\d?[-/.]\d\d?[-/.]\d+)\s*$/.test(cell);
}

function doubtOfTitle({ titles: [title], header, body }: CsvHead): string | undefined {
  if (title === undefined || header === undefined) return undefined;
  const isSetApart = title.width > 1 || header.line > title.nextLine;
  const isLikeName = /^[a-z_][a-z0-9_]*$/.test(title.cells[0] ?? '');
  if (!isLikeName && (isSetApart || namesFigures(header, body))) return undefined;
  return (
    `${describe(title.text)} was taken for a title, and line ${header.line + 1} for the header. If that is right, ` +
    `pass { skipRows: ${header.line} }; if not, { skipRows: ${title.line} }. ${ONE_COLUMN}`
  );
}

/** A title that holds the delimiter passes for a header. */
function doubtOfHeader({ header, body, dialect }: CsvHead): string | undefined {
  const [second, ...rest] = body;
  if (header === undefined || second === undefined) return undefined;
  // An index column has no name, and a wide table is named by periods.
  const isName = (cell: string, i: number): boolean =>
    isWord(cell) || (i === 0 && cell === '') || (isPeriod(cell) && !isPeriod(rest[0]?.cells[i]));
  if (
    second.cells.length < 2 ||
    !second.cells.every(isName) ||
    new Set(second.cells).size < second.cells.length
  )
    return undefined;
  const isProse = ({ text }: Row): boolean => text.includes(`${dialect.delimiter} `);
  const isLikeTitle =
    header.text.startsWith('# ') || header.cells.some(isFigure) || header.line + 1 < second.line;
  const standsOut = isProse(header) && !isProse(second) && (/^\p{Lu}/u.test(header.text) || isLikeTitle);
  if (rest.length === 0 || !(standsOut || namesFigures(second, rest))) return undefined;
  return (
    `line ${header.line + 1} was taken for the header, but line ${second.line + 1} looks like one. If that is the ` +
    `header, pass { skipRows: ${second.line} }; if not, { skipRows: ${header.line} }.`
  );
}

/** Values that never name a column: mail addresses, URLs, absolute paths, UUIDs and hashes. */
const ADDRESS =
  /^\s*([^\s@]+@[^\s@.]+\.\S+|[a-z][a-z\d]*:\/\/\S+|(\/[^\s/]+){2,}|[\da-f]{8}(-?[\da-f]{4}){3,}[\da-f]*)\s*$/i;

/** Whether `name` is of a kind with the cells below it: an address, or a code that differs only in its digits. */
function isOneOf(name: string, body: readonly Row[], column: number): boolean {
  const allAre = (test: (cell: string) => boolean): boolean =>
    body.every(({ cells }) => isMissing(cells[column]) || test(cells[column])) &&
    (body.length === 0 || body.some(({ cells }) => !isMissing(cells[column])));
  if (ADDRESS.test(name)) return allAre((cell) => ADDRESS.test(cell));
  if (body.length < 2 || !/\d/.test(name) || isFigure(name)) return false;
  const formOf = (cell: string): string => cell.replace(/\d+/g, '0');
  return allAre((cell) => formOf(cell) === formOf(name));
}

/** Files that were joined end to end have a header each, perhaps after a byte order mark. */
export function isRepeatOf(header: string, row: string): boolean {
  return row === header || (row.length === header.length + 1 && row === `\ufeff${header}`);
}

export const REPEATED_HEADER =
  'a line further down is the same as the header, but was read as a row. If the file has no header, pass ' +
  '{ header: false }. If it is several files joined, read those, or pass { header: true } and filter such rows out.';

/** The header, if a row that repeats it is a doubt. Any row of the file may. */
export function watchedHeader({ header }: CsvHead, source: CsvSource): string | undefined {
  return source.header === undefined ? header?.text : undefined;
}

const LONGEST_SEARCHED = 2048;

/** A search spares splitting a short row. A long one is split, since a search for each name would take far longer. */
function mayHold({ text }: Row, cell: string): boolean {
  return text.length > LONGEST_SEARCHED || text.includes(cell);
}

/** A header that numbers its columns, as pandas writes one. It needs an index column, or no whole number below it. */
function isNumbering(names: readonly string[], body: readonly Row[]): boolean {
  const zero = names.indexOf('0');
  if (names.length < 2 || !names.every((name, i) => name === '' || Number(name) === i - zero)) return false;
  return names[0] === '' || !body.some(({ cells }) => cells.some((cell) => /^\s*-?\d+\s*$/.test(cell)));
}

/** A file with no header loses its first row to one. */
function doubtOfNames({ header, body }: CsvHead): string | undefined {
  const names = header?.cells ?? [];
  const isLikeData = (name: string, i: number): boolean =>
    isFigure(name)
      ? body.length === 0
        ? !isPeriod(name)
        : holdsFigures(body, i) && (!isPeriod(name) || body.every(({ cells }) => isPeriod(cells[i])))
      : isOneOf(name, body, i);
  const recurs = (name: string, i: number): boolean =>
    name !== '' && body.some((row) => mayHold(row, name) && row.cells[i] === name);
  if (header === undefined || isNumbering(names, body)) return undefined;
  // A header that is repeated has its own warning.
  if (body.some(({ text }) => isRepeatOf(header.text, text))) return undefined;
  if ((!names.some(isLikeData) && !names.some(recurs)) || namesFigures(header, body)) return undefined;
  return (
    `line ${header.line + 1} was taken for the header, but looks like data. If the file has no header, pass ` +
    '{ header: false } or names for its columns; if it has, { header: true }.'
  );
}

function doubtOfComments({ titles, header, body }: CsvHead): string | undefined {
  const sign = titles.some(({ text }) => text.startsWith('#')) ? '#' : '# ';
  const isComment = ({ text }: Row): boolean => text.startsWith(sign);
  const row = body.find(isComment) ?? (header?.text.startsWith('# ') && body.length > 0 ? header : undefined);
  return row && `line ${row.line + 1} was read as a row. ${COMMENTS}`;
}

/** A line below the header that has a word over some figures, and nothing in its first cell but brackets. */
function doubtOfUnits({ header, body }: CsvHead): string | undefined {
  const second = body.at(0);
  if (
    header === undefined ||
    second === undefined ||
    !/^\s*(|-|[[(].*[\])])\s*$/.test(second.cells[0] ?? 'none')
  )
    return undefined;
  if (second.cells.some(isFigure) || !namesFigures(second, body.slice(1))) return undefined;
  return (
    `line ${second.line + 1} was read as a row, but looks like units. To skip it, pass { skipRows: ${second.nextLine} } ` +
    `and names for the columns as header; to keep it, { skipRows: ${header.line} }.`
  );
}

function doubtOfSpaces({ body, dialect: { delimiter } }: CsvHead): string | undefined {
  const isSpaced = ({ text, cells }: Row): boolean =>
    text.split(`${delimiter} `, cells.length).length >= cells.length;
  const hasKeptSpace = ({ cells }: Row): boolean => cells.slice(1).some((cell) => /^ [^"]/.test(cell));
  if (
    body.length === 0 ||
    !hasKeptSpace(body[0]) ||
    !body.every((row) => isSpaced(row) || row.text.includes('"'))
  )
    return undefined;
  return 'every delimiter has a space after it, which the cells kept. To drop it, pass { trim: true }.';
}

/** What often stands where a table was expected, and passes for one of a single column. */
const NOT_TABLES: readonly (readonly [start: RegExp, kind: string])[] = [
  [/^\s*<(!doctype |html[\s>]|\?xml )/i, 'a web page or XML'],
  [/^version https:\/\/git-lfs\./, 'a Git LFS pointer, whose file has not been fetched'],
];

function doubtOfKind({ titles, header, body, width }: CsvHead): string | undefined {
  const top = (titles.at(0) ?? header ?? body[0]).text;
  const kind = NOT_TABLES.find(([start]) => start.test(top))?.[1];
  if (kind !== undefined)
    return `it was read as a table, but looks like ${kind}. If it is a table, name its delimiter.`;
  // Hive's delimiter, and ASCII's own.
  const sign = width === 1 ? ['\x01', '\x1f'].find((each) => top.includes(each)) : undefined;
  const spelt = sign && JSON.stringify(sign).slice(1, -1);
  return (
    spelt &&
    `it was read as one column, but holds ${spelt}. If that parts its cells, pass { delimiter: '${spelt}' }.`
  );
}

/** Spaces part the columns of many scientific tables, but also words, so it takes a column of figures to tell. */
function doubtOfColumns({ header, body, width }: CsvHead): string | undefined {
  if (width > 1 || body.length < 2) return undefined;
  const inWords = ({ text }: Row): Pick<Row, 'text' | 'cells'> => ({
    text,
    cells: text.trim().split(/ +/, OUTLINED_CELLS),
  });
  const rows = body.map(inWords);
  const first = header === undefined ? rows[0] : inWords(header);
  const { length } = first.cells;
  const isTable =
    length > 1 &&
    length < OUTLINED_CELLS &&
    rows.every(({ cells, text }) => cells.length === length && !text.includes('"'));
  const isMoment = /^\S+ \d\d?:\d\d\S*$/.test(body[0].text);
  if (!isTable || isMoment || !first.cells.some((_, i) => holdsFigures(rows, i))) return undefined;
  return (
    `it was read as one column, but each row has ${length} words. If single spaces part its cells, pass ` +
    "{ delimiter: ' ' }; if runs of them do, split the lines of textFile. If it is one column, pass { delimiter: ',' }."
  );
}

/** What is doubtful about the top of a file. */
export function doubtsOfTable(table: CsvHead, source: CsvSource): string[] {
  if (table.header === undefined && table.body.length === 0) return [];
  const kind = source.delimiter === undefined ? (doubtOfKind(table) ?? doubtOfColumns(table)) : undefined;
  if (kind !== undefined) return [kind];
  const layout =
    source.skipRows === undefined
      ? (doubtOfTitle(table) ?? doubtOfHeader(table) ?? doubtOfUnits(table))
      : undefined;
  const names = source.header === undefined && layout === undefined ? doubtOfNames(table) : undefined;
  const comments =
    source.comment === undefined && source.skipRows === undefined ? doubtOfComments(table) : undefined;
  const spaces = source.trim === undefined && layout === undefined ? doubtOfSpaces(table) : undefined;
  return [layout, names, comments, spaces].filter((doubt) => doubt !== undefined);
}
