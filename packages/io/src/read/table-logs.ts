// Some programs keep a table as ordinary files, beside a hidden log that says which of those files count.
import { join, nameOf, parentOf } from '../fs/paths.js';

export const KEEPERS = {
  _delta_log: 'Delta Lake',
  '.hoodie': 'Hudi',
  _spark_metadata: "Spark's streaming",
};

function adviceOn(log: string): string {
  return log === '_delta_log'
    ? 'Read it with sc.deltaTable.'
    : 'Name the current files, or export the table.';
}

/** The tables above those of `listed` that are `key=value` folders, unless they were listed too. */
export function tablesAbove(listed: ReadonlySet<string>): string[] {
  const tableOf = (path: string): string =>
    nameOf(path).includes('=') && parentOf(path) !== path ? tableOf(parentOf(path)) : path;
  return [...new Set([...listed].map(tableOf))].filter((table) => !listed.has(table));
}

/** A warning for each of `directories` that has such a log. */
export function unreadLogs(directories: Iterable<string>, exists: (path: string) => boolean): string[] {
  return [...directories].flatMap((directory) =>
    Object.entries(KEEPERS)
      .filter(([name]) => exists(join(directory, name)))
      .map(
        ([name, keeper]) =>
          `${directory} is a table of ${keeper}, whose log (${name}) this reader ignores. Every file is read, so rows ` +
          `that were deleted, replaced or never committed may come too. ${adviceOn(name)}`,
      ),
  );
}
