// The types whose binary form tsrdd reads and writes. A value of any other type travels as its text.
import type { Session } from './session.js';

/** By the OIDs of the server's built-in types, which never change. */
const SCALARS = {
  16: 'boolean',
  17: 'bytea',
  20: 'int8',
  21: 'int2',
  23: 'int4',
  25: 'text',
  114: 'json',
  700: 'float4',
  701: 'float8',
  1042: 'text',
  1043: 'text',
  1082: 'date',
  1083: 'time',
  1114: 'timestamp',
  1184: 'timestamp',
  1700: 'numeric',
  2950: 'uuid',
  3802: 'jsonb',
} as const;
const TEXT = 25;

export type Scalar = (typeof SCALARS)[keyof typeof SCALARS];

/** Dates count from the year 2000, which is this many days after JavaScript's zero. */
export const EPOCH_DAYS = 10_957;
export const DAY = 86_400_000;
export const EPOCH_MILLISECONDS = EPOCH_DAYS * DAY;
export const EPOCH_MICROSECONDS = BigInt(EPOCH_MILLISECONDS) * 1000n;
/** A date's `infinity` and `-infinity`, and a timestamp's. */
export const ENDLESS_DAYS: readonly bigint[] = [2n ** 31n - 1n, -(2n ** 31n)];
export const ENDLESS_MICROSECONDS: readonly bigint[] = [2n ** 63n - 1n, -(2n ** 63n)];
/** The signs of a numeric, by the text of those that are no finite number. */
export const NEGATIVE = 0x4000;
export const SPECIAL_SIGNS = new Map([
  ['NaN', 0xc000],
  ['Infinity', 0xd000],
  ['-Infinity', 0xf000],
]);

/** How the values of a column travel. */
export interface WireType {
  /** Of each value, or of each element of an array. */
  readonly scalar: Scalar;
  readonly oid: number;
  /** The server's encoding of a length, a scale or a precision, or -1. */
  readonly modifier: number;
  readonly isArray: boolean;
  /** The column has another type, which the server turns to text and back. */
  readonly isConverted: boolean;
  /** The column's type as SQL, less any domain and modifier. A cast to those would cut a long string short. */
  readonly base: string;
}

interface CatalogType {
  readonly oid: number;
  readonly sql: string;
  /** Of a domain: the type that it restricts. */
  readonly restricts: number;
  readonly modifier: number;
  /** Of an array. */
  readonly element: number;
}

const TYPES = `
  WITH RECURSIVE needed (oid) AS (
    SELECT unnest($1::oid[]) UNION SELECT unnest(ARRAY[typbasetype, typelem]) FROM pg_type JOIN needed USING (oid)
  )
  SELECT oid::int8, format('%s.%I', typnamespace::regnamespace, typname) AS sql, typbasetype::int8 AS restricts,
    typtypmod AS modifier, CASE WHEN typinput = 'array_in'::regproc THEN typelem::int8 ELSE 0 END AS element
  FROM pg_type JOIN needed USING (oid)`;

export async function wireTypesOf(
  session: Session,
  columns: readonly { readonly oid: number; readonly modifier: number }[],
): Promise<WireType[]> {
  const found = await session.objects<CatalogType>(TYPES, [`{${columns.map(({ oid }) => oid).join()}}`]);
  const types = new Map(found.map((type) => [type.oid, type]));
  const underDomains = (oid: number, modifier: number): [CatalogType, number] => {
    const type = types.get(oid)!;
    return type.restricts === 0 ? [type, modifier] : underDomains(type.restricts, type.modifier);
  };
  return columns.map((column) => {
    const [base, outer] = underDomains(column.oid, column.modifier);
    const isArray = base.element !== 0;
    const [{ oid }, modifier] = isArray ? underDomains(base.element, outer) : [base, outer];
    const scalar = SCALARS[oid as keyof typeof SCALARS] as Scalar | undefined;
    return scalar === undefined
      ? { scalar: 'text', oid: TEXT, modifier: -1, isArray, isConverted: true, base: base.sql }
      : { scalar, oid, modifier, isArray, isConverted: false, base: base.sql };
  });
}
