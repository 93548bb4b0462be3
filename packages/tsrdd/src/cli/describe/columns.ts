// Chooses each column's type from its tally.
import { wouldMerge } from './cells.js';
import {
  marksOf,
  spanOf,
  type ColumnTally,
  type Kind,
  type Range,
  type Tally,
  type TextColumns,
} from './tally.js';

export interface Column {
  readonly name: string;
  /** One, unless its values are stored with several. None if it is always null. */
  readonly kinds: readonly Kind[];
  /** The rows in which it is null, blank or absent. */
  readonly nulls: number;
  readonly isSometimesAbsent: boolean;
  readonly range: Range | undefined;
  /** For the reader's `types`, if that can name it. */
  readonly cellType: string | undefined;
}

/** `bigints` are the fields whose integers the reader will all give as bigints. */
export function columnsOf(
  { rows, columns }: Tally,
  textColumns: TextColumns,
  bigints: readonly string[] = [],
): Column[] {
  return Array.from(columns, ([name, column]) => {
    const isSometimesAbsent = column.present < rows;
    const isText = marksOf(textColumns, name) !== undefined;
    const found = kindsOf(column, isText || bigints.includes(name));
    // `types` may name only a column that every file has. Words such as `nan` need some real number beside them.
    const isTypable =
      !isSometimesAbsent &&
      found.length === 1 &&
      (found[0] !== 'number' || (hasFinite(column) && !wouldMerge(column.versions)));
    const kinds: Kind[] = isText && !isTypable ? ['string'] : found;
    const [kind] = kinds;
    const range = isText && kind === 'string' ? column.texts : spanOf(...column.kinds.values());
    return {
      name,
      kinds,
      nulls: column.nulls + rows - column.present,
      isSometimesAbsent,
      range: kinds.length === 1 ? range : undefined,
      cellType:
        !isText || isSometimesAbsent ? undefined : column.nulls > 0 && kind !== 'string' ? `${kind}?` : kind,
    };
  });
}

/**
 * For JSON that was read with `bigints: true`, which leaves small integers numbers: the fields to list instead, so that
 * each has one type. Undefined if a list would refuse or change some value.
 */
export function bigintFieldsOf({ columns, hasBareValues, hasNestedBigints }: Tally): string[] | undefined {
  const fields = [...columns].filter(([, { kinds }]) => kinds.has('bigint'));
  const canList = fields.every(([, column]) => !hasBareValues && kindsOf(column, true).length === 1);
  return canList && !hasNestedBigints ? fields.map(([name]) => name) : undefined;
}

/** A column that only a header tells of. */
export function emptyColumn(name: string): Column {
  return {
    name,
    kinds: ['string'],
    nulls: 0,
    isSometimesAbsent: false,
    range: undefined,
    cellType: undefined,
  };
}

/** Integers fit in a column of numbers, and in one of bigints if the reader `converts` them. */
function kindsOf({ kinds }: ColumnTally, converts: boolean): Kind[] {
  const hasWider = kinds.has('number') || (converts && kinds.has('bigint'));
  return [...kinds.keys()].filter((kind) => kind !== 'integer' || !hasWider);
}

function hasFinite({ kinds }: ColumnTally): boolean {
  const [min, max] = kinds.get('number') ?? [];
  return kinds.has('integer') || Number.isFinite(min) || Number.isFinite(max) || min !== max;
}
