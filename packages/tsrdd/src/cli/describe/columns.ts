// Chooses each column's type from its tally.
import { spanOf, type ColumnTally, type Kind, type Range, type Tally, type TextColumns } from './tally.js';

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

export function columnsOf({ rows, columns }: Tally, textColumns: TextColumns): Column[] {
  return Array.from(columns, ([name, column]) => {
    const isSometimesAbsent = column.present < rows;
    const isText = textColumns === 'all' || textColumns.includes(name);
    const found = kindsOf(column);
    // `types` may name only a column that every file has. Words such as `nan` need some real number beside them.
    const isTypable =
      !isSometimesAbsent && found.length === 1 && (found[0] !== 'number' || hasFinite(column));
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

/** Integers fit in a column of numbers or of bigints. */
function kindsOf({ kinds }: ColumnTally): Kind[] {
  const hasWider = kinds.has('number') || kinds.has('bigint');
  return [...kinds.keys()].filter((kind) => kind !== 'integer' || !hasWider);
}

function hasFinite({ kinds }: ColumnTally): boolean {
  const [min, max] = kinds.get('number') ?? [];
  return kinds.has('integer') || Number.isFinite(min) || Number.isFinite(max) || min !== max;
}
