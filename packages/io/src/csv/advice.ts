// Sentences that name the option which would read a row that cannot be read as it is.
import type { Misquoting } from './scanning.js';

export const BACKSLASHES = "If a backslash escapes quotes, as in Spark's files, pass { escape: '\\\\' }.";
export const PLAIN_QUOTES = "If the file's quotes are plain text, pass { quote: false }.";
export const STRAY_QUOTES =
  'If a few are strays, { multiLine: false } with skipMalformed keeps the rows between them.';
export const SPACE_BEFORE_QUOTE = 'If spaces may come before an opening quote, pass { trim: true }.';
export const ONE_COLUMN =
  "If the file has one column, name a delimiter that it lacks, such as { delimiter: '\\t' }.";
const SPACES = "If spaces part the cells, pass { delimiter: ' ' }.";
export const COMMENTS = "If lines that start with # are comments, pass { comment: '#' }.";
export const SHORT_ROWS = 'If rows leave off their last cells, pass { padRows: true }.';
export const BLANK_LINES =
  'it has one column, and blank lines, which were passed over. If they are rows with no value, as DuckDB, polars and ' +
  'pyarrow write nulls, pass { keepEmptyRows: true }.';

/** What the text of a malformed row suggests. */
export function adviceFor(row: string): string[] {
  const signs: [boolean, string][] = [
    [row.includes('\\"'), BACKSLASHES],
    [/(?:^|[,;|\t]) +"/.test(row), SPACE_BEFORE_QUOTE],
    [/^"[^"]*" "[^"]*"( |$)/.test(row), SPACES],
    [row.startsWith('#'), COMMENTS],
  ];
  return signs.filter(([isSeen]) => isSeen).map(([, advice]) => advice);
}

export function misquoted(how: Misquoting, row: string): string {
  const problem =
    how === 'unclosed'
      ? 'a quote is opened and never closed at the end of a cell.'
      : 'a quoted cell has text after its closing quote. A quote within one is written "".';
  // An escaped quote may lie on a later line of the cell.
  const advice = new Set([...adviceFor(row), ...(how === 'unclosed' ? [BACKSLASHES] : []), PLAIN_QUOTES]);
  return [problem, ...advice].join(' ');
}
