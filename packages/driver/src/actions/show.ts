import { inspect } from 'node:util';
import { inHeaderOrder } from '../plan/column-order.js';
import type { ActionRun } from './action-run.js';
import { take } from './takes.js';

const MAX_CELL_WIDTH = 60;
/** Controls, and the marks that break lines or reverse text. */
const UNPRINTABLE = /[\p{Cc}\p{Cs}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu;
const ESCAPES: Readonly<Record<string, string>> = { '\n': '\\n', '\r': '\\r', '\t': '\\t' };
/** What a terminal draws two columns wide. */
const WIDE =
  /[\p{Emoji_Presentation}\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\uff00-\uff60\u{20000}-\u{3fffd}]/u;

interface ShownCell {
  readonly text: string;
  readonly width: number;
  readonly isNumber: boolean;
}

function textOf(value: unknown): string {
  if (typeof value === 'string') return value;
  if (typeof value === 'bigint') return String(value);
  return inspect(value, {
    breakLength: Infinity,
    compact: true,
    maxArrayLength: 20,
    maxStringLength: MAX_CELL_WIDTH,
  });
}

const graphemes = new Intl.Segmenter();

function cellOf(value: unknown): ShownCell {
  const printable = textOf(value)
    .slice(0, 16 * MAX_CELL_WIDTH)
    .replace(
      UNPRINTABLE,
      (mark) => ESCAPES[mark] ?? `\\u${mark.charCodeAt(0).toString(16).padStart(4, '0')}`,
    );
  const isNumber = typeof value === 'number' || typeof value === 'bigint';
  let [text, width] = ['', 0];
  for (const { segment } of graphemes.segment(printable)) {
    if (width >= MAX_CELL_WIDTH) return { text: `${text}…`, width: width + 1, isNumber };
    text += segment;
    width += WIDE.test(segment) ? 2 : 1;
  }
  return { text, width, isNumber };
}

function hasFields(record: unknown): record is Record<string, unknown> {
  return (
    Object.prototype.toString.call(record) === '[object Object]' && Object.keys(record as object).length > 0
  );
}

/** A header and the rows below it: by field for objects, by position for arrays, and otherwise in one column. */
async function rowsOf(records: readonly unknown[], run: ActionRun): Promise<unknown[][]> {
  const isTable =
    records.every(hasFields) || records.every((record) => Array.isArray(record) && record.length > 0);
  if (!isTable) return [['value'], ...records.map((record) => [record])];
  const rows = records as readonly Record<string, unknown>[];
  const fields = [...new Set(rows.flatMap((row) => Object.keys(row)))];
  const columns = Array.isArray(rows[0]) ? fields : await inHeaderOrder(fields, run.node);
  return [
    [...columns],
    ...rows.map((row) => columns.map((name) => (Object.hasOwn(row, name) ? row[name] : ''))),
  ];
}

function linesOf(rows: readonly unknown[][]): string[] {
  const cells = rows.map((row) => row.map(cellOf));
  const widths = cells[0].map((_, i) => cells.reduce((widest, row) => Math.max(widest, row[i].width), 1));
  const padded = ({ text, width, isNumber }: ShownCell, i: number): string => {
    const padding = ' '.repeat(widths[i] - width);
    return isNumber ? padding + text : text + padding;
  };
  const [header, ...body] = cells.map((row) => row.map(padded).join(' | ').trimEnd());
  return [header, widths.map((width) => '-'.repeat(width)).join('-+-'), ...body];
}

export async function show(n: number, run: ActionRun): Promise<void> {
  const records = await take(n + 1, run);
  const shown = records.slice(0, n);
  const lines = shown.length === 0 ? [] : linesOf(await rowsOf(shown, run));
  if (records.length === 0) lines.push('(no records)');
  if (records.length > n) lines.push(`(only the first ${n === 1 ? 'record' : `${n} records`})`);
  process.stdout.write(`${lines.join('\n')}\n`);
}
